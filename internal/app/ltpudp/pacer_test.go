package ltpudp

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

func TestThePacerKeepsItsRateAndSavesLittle(t *testing.T) {
	p := pacer{rate: 8e6}
	for range 1000 {
		p.spend(p.next+time.Millisecond, 1000) // every sleep overruns
	}
	assert.Equal(t, time.Second, p.next)
	p.spend(time.Hour, 1000)
	assert.Equal(t, time.Hour-catchUp+time.Millisecond, p.next)
}

func TestALowRateShortensDatagrams(t *testing.T) {
	c := engine.Config{MTU: 1400, Margin: 250 * time.Millisecond, Retries: 20}
	for rate, want := range map[uint64]int{0: 1400, 100e6: 1400, 11_200: 1400, 9600: 1200, 1000: 125, 1: engine.MinMTU} {
		assert.Equal(t, want, pacedMTU(c, rate), "at %d bits a second", rate)
	}
	assert.EqualValues(t, 146, LeastRate(c))
	c.LightTime = 20 * time.Minute
	assert.Equal(t, 1400, pacedMTU(c, 1000), "such a receiver is patient")
}
