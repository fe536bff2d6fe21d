package device

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/qgossip/qgossip/internal/diag"
)

// decodeJSON fills target from a vendor's file, and gives a fault its place.
func decodeJSON(name, text string, target any) error {
	if err := checkValues(name, text, ","); err != nil {
		return err
	}
	err := json.Unmarshal([]byte(text), target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return errorAt(name, text, syntax.Offset, "this is not valid JSON: "+syntax.Error())
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		msg := fmt.Sprintf("expected %s for %s, found %s", kindName(mismatch.Type), cmp.Or(mismatch.Field, "the file"), mismatch.Value)
		return errorAt(name, text, mismatch.Offset, msg)
	}
	return err
}

func kindName(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Int:
		return "a whole number"
	case reflect.Float64:
		return "a number"
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "an array"
	default:
		return "an object"
	}
}

// errorAt places a fault on the last of the given number of bytes.
func errorAt(name, text string, read int64, msg string) error {
	return diag.At(name, text, max(0, min(int(read), len(text))-1), "", msg)
}

// orMissing reads a figure that may be null or absent.
func orMissing(value *float64) float64 {
	if value == nil {
		return missing
	}
	return *value
}
