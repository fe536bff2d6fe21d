package number

import (
	"strconv"
	"strings"
)

// Ranges writes rising numbers with commas between, and each unbroken stretch as
// its ends with through between them: 0..3,7 for the through "..".
func Ranges(numbers []int, through string) string {
	var items []string
	for len(numbers) > 0 {
		length := 1
		for length < len(numbers) && numbers[length] == numbers[0]+length {
			length++
		}
		item := strconv.Itoa(numbers[0])
		if length > 1 {
			item += through + strconv.Itoa(numbers[length-1])
		}
		items, numbers = append(items, item), numbers[length:]
	}
	return strings.Join(items, ",")
}

// UpTo lists the numbers from 0 to count-1.
func UpTo[T int | int32](count T) []T {
	numbers := make([]T, count)
	for i := range numbers {
		numbers[i] = T(i)
	}
	return numbers
}
