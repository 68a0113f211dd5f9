package engine

import "math"

const (
	// noiseMemory is the packets over which the noise is averaged.
	noiseMemory = 4000
	// Loss is heavy when it passes what noise explains by this share of the packets, and by this
	// number of them.
	heavyLossShare   = 0.02
	heavyLossPackets = 2
	// mostNoise is the greatest share that is believed to be noise.
	mostNoise = 0.25
	// noiseDeviations is how many standard deviations of chance are put down to noise.
	noiseDeviations = 3
)

// noiseLevel is the share of its packets that a route loses when it is not overloaded.
type noiseLevel struct{ sent, lost float64 } // packets

func (n *noiseLevel) add(sent, lost float64) {
	if lost > mostNoise*sent+heavyLossPackets {
		return
	}
	kept := min(noiseMemory/(n.sent+sent), 1)
	n.sent = (n.sent + sent) * kept
	n.lost = (n.lost + lost) * kept
}

func (n *noiseLevel) share() float64 { return min(n.lost/max(n.sent, 1), mostNoise) }

// explains says whether noise could have lost that many of the packets sent.
func (n *noiseLevel) explains(sent, lost float64) bool {
	expected := sent * n.share()
	return lost <= expected+noiseDeviations*math.Sqrt(expected)
}

// isHeavy says that the loss is far more than noise, even if too little is known of the noise yet.
func (n *noiseLevel) isHeavy(sent, lost float64) bool {
	return !n.explains(sent, lost-heavyLossShare*sent-heavyLossPackets)
}
