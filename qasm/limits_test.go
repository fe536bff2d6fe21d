package qasm

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

// tower defines g1 to gN, each of which uses the one before as the body says.
func tower(base, body string, height int) string {
	text := header3 + "gate g0 a { " + base + " }\n"
	for i := 1; i <= height; i++ {
		text += fmt.Sprintf("gate g%d a { %s }\n", i, strings.ReplaceAll(body, "G", fmt.Sprint("g", i-1)))
	}
	return text + fmt.Sprintf("g%d q[0];", height)
}

// excesses are past a limit. Those marked "spends" use up an allowance first.
func excesses() map[string]string {
	const million = 1_000_000
	return map[string]string{
		"doubling":                tower("x a;", "G a; G a;", 60),
		"doubling nothing":        tower("", "G a; G a;", 60),
		"doubling by powers":      tower("", "pow(2) @ G a;", 60),
		"deep definitions":        tower("x a;", "G a;", 1000),
		"round brackets":          header3 + "rz" + strings.Repeat("(", million),
		"square brackets":         header3 + "x q[" + strings.Repeat("c[", million),
		"braces":                  header3 + strings.Repeat("{", million),
		"signs":                   header3 + "rz(" + strings.Repeat("-", million),
		"ifs":                     header3 + strings.Repeat("if (m[0]) ", million),
		"long sum":                header3 + "rz(" + strings.Repeat("1+", million),
		"inverses":                header3 + strings.Repeat("inv @ ", million),
		"controls":                header3 + "ctrl(1000000000000) @ x q;",
		"power":                   header3 + "pow(1000000000000) @ x q;",
		"qubits":                  "qreg q[1000000000000];",
		"bits":                    "creg c[99999999999999999999999999];",
		"many registers":          "qreg a[1000000]; qreg b[1000000];",
		"physical qubit":          "x $99999999999;",
		"feedback bit":            "measure_ff(0) $0; // m[2000000000]",
		"long loop":               header3 + "for int i in [0:1000000000000] { }",
		"loop of wide gates":      "qubit[100000] q; for int i in [0:100000] { h q; }",
		"variable power":          header3 + "gate g(k) a { pow(k) @ x a; } g(1e15) q[0];",
		"spends: nested loops":    header3 + strings.Repeat("for int i in [0:1] ", 40) + "{ }",
		"spends: long definition": "gate g a { " + strings.Repeat("rz("+strings.Repeat("1+", 4000)+"1) a;", 600),
		"spends: wide gates":      "qreg q[1000000];" + strings.Repeat("h q;", 1000),
		"spends: wide tests":      "creg c[1000000]; qreg q[1];" + strings.Repeat("if(c==0) x q;", 1000),
		"spends: doubled alias":   "qubit a; let a0 = a;" + aliasTower(60),
	}
}

func aliasTower(height int) string {
	text := ""
	for i := range height {
		text += fmt.Sprintf("let a%d = a%d ++ a%[2]d;", i+1, i)
	}
	return text
}

func TestExcessIsRefused(t *testing.T) {
	for name, text := range excesses() {
		if testing.Short() && strings.HasPrefix(name, "spends") {
			continue
		}
		_, err := Parse("big.qasm", text)
		if err == nil || !strings.Contains(err.Error(), "limit") || len(err.Error()) > 500 {
			t.Errorf("%s: got %.600v", name, err)
		}
	}
}

func TestOrdinaryExpansionIsAllowed(t *testing.T) {
	if got := len(mustParse(t, tower("x a;", "G a; G a;", 16)).Ops); got != 1<<16 {
		t.Errorf("%d operations, want %d", got, 1<<16)
	}
	if got := len(mustParse(t, header3+"for int i in [1:50000] { cx q[0], q[1]; }").Ops); got != 50000 {
		t.Errorf("%d operations, want 50000", got)
	}
}

func BenchmarkRefusal(b *testing.B) {
	for name, text := range excesses() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Parse("big.qasm", text); err == nil {
					b.Fatal("accepted")
				}
			}
		})
	}
}

// longCircuit has the mix of a routed circuit, with no angle used twice.
func longCircuit(ops int) *circuit.Circuit {
	rng := rand.New(rand.NewPCG(1, 2))
	c := &circuit.Circuit{Qubits: 2000, Physical: true}
	for len(c.Ops) < ops {
		q := rng.IntN(c.Qubits - 1)
		if len(c.Ops)%40 == 0 {
			c.Comments = append(c.Comments, circuit.Comment{Before: len(c.Ops), Text: strings.Repeat("a remark ", 15)})
		}
		c.Add(circuit.RZ.On(q).With(rng.NormFloat64()), circuit.SX.On(q), circuit.PRX.On(q).With(rng.Float64(), rng.NormFloat64()), circuit.CZ.On(q, q+1))
	}
	return c
}

func BenchmarkLongFile(b *testing.B) {
	for _, ops := range []int{400_000, 4_000_000} {
		c := longCircuit(ops)
		for _, f := range formats {
			text := mustWrite(b, c, f)
			b.Run(fmt.Sprintf("write/%s/%d", f, ops), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					if err := Write(io.Discard, c, f); err != nil {
						b.Fatal(err)
					}
				}
			})
			b.Run(fmt.Sprintf("parse/%s/%d", f, ops), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					if back, err := Parse("long.qasm", text); err != nil || len(back.Ops) != ops {
						b.Fatal("the circuit changed: ", err)
					}
				}
			})
		}
	}
}
