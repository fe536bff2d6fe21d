package tensor

// mixRunsPlain mixes runs of a and b of the given length, which start at each multiple of stride below end.
func mixRunsPlain(a, b []float64, length, stride, end int, alpha float64) {
	for start := 0; start < end; start += stride {
		Mix(a[start:start+length], b[start:start+length], alpha)
	}
}

// Mix moves each of a and b the fraction alpha of the way to the other.
func Mix(a, b []float64, alpha float64) {
	b = b[:len(a)]
	i := 0
	for ; i+4 <= len(a); i += 4 {
		u, v := (*[4]float64)(a[i:i+4]), (*[4]float64)(b[i:i+4])
		u[0], v[0] = toward(u[0], v[0], alpha)
		u[1], v[1] = toward(u[1], v[1], alpha)
		u[2], v[2] = toward(u[2], v[2], alpha)
		u[3], v[3] = toward(u[3], v[3], alpha)
	}
	for ; i < len(a); i++ {
		a[i], b[i] = toward(a[i], b[i], alpha)
	}
}

func toward(u, v, alpha float64) (float64, float64) {
	shift := float64(alpha * (v - u)) // the conversion forbids a fused multiply, as in the assembly
	return u + shift, v - shift
}
