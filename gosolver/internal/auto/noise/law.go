package noise

import "math"

// law gives the standard deviation at the value f as level |(f, knee)|^power. So the power 0 is constant noise, 1 is a
// share of f and 1/2 is that of counts, and below the knee these level off.
type law struct{ level, knee, power float64 }

func (w law) at(f float64) float64 {
	switch w.power {
	case 0:
		return w.level
	case 1:
		return w.level * math.Hypot(f, w.knee)
	}
	return w.level * math.Pow(math.Hypot(f, w.knee), w.power)
}

// reading is a deviation seen at a value of the given size.
type reading struct{ size, deviation float64 }

// fit returns the law of that form with the likeliest level, and the logarithm of how unlikely it makes the readings.
func fit(readings []reading, knee, power float64) (fitted law, surprise float64) {
	form, count := law{1, knee, power}, float64(len(readings))
	fitted = law{0, knee, power}
	for _, r := range readings {
		shape := form.at(r.size)
		fitted.level, surprise = math.Hypot(fitted.level, r.deviation/shape), surprise+math.Log(shape)
	}
	fitted.level /= math.Sqrt(count)
	return fitted, surprise + count*math.Log(fitted.level)
}

// likeliest returns the law that explains the readings best. mayVanish allows noise that is a plain share of f.
func likeliest(readings []reading, mayVanish bool) law {
	const (
		lean      = 0.3 // toward relative noise in doubt, since too low a level is the cheaper mistake
		mostShare = 0.3 // larger noise is no share of the value
		kneeAbove = 3.0 // times the size of a reading: the knees that are tried
		kneeShare = 0.2 // of the knee: the most that the noise may be below it
		kneeCost  = 4.0 // a knee must lessen the surprise by this much, since it is chosen from many
	)
	best, least := fit(readings, 0, 0)
	if w, surprise := fit(readings, 0, 1); mayVanish && surprise < least+lean && w.level < mostShare {
		best, least = w, surprise
	}
	for _, r := range readings {
		for _, power := range [...]float64{0.5, 1} {
			// Values no larger than their noise grow with it whatever the law, so the knee must lie well above those.
			if w, surprise := fit(readings, kneeAbove*r.size, power); surprise+kneeCost < least && w.at(0) < kneeShare*w.knee {
				best, least = w, surprise+kneeCost
			}
		}
	}
	return best
}
