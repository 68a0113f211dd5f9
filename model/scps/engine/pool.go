package engine

const (
	// Either direction leaves one part in this many of the shared memory to the other.
	reservedParts = 8
	maxSpare      = 256
)

// commonMemory is the pages that all connections share, in both directions.
type commonMemory struct{ free, total int }

// pool is one direction's use of the common memory, in pages.
type pool struct {
	common *commonMemory
	free   int // that this direction may yet take, if the other has left them
	used   int // shared or not
	spare  []*page
}

func newPools(pages int) (send, receive pool) {
	common := &commonMemory{free: pages, total: pages}
	most := pages - pages/reservedParts
	return pool{common: common, free: most}, pool{common: common, free: most}
}

// available is the shared pages that can be taken now.
func (p *pool) available() int { return min(p.free, p.common.free) }

// surplus is what can be taken before the memory is under pressure, and negative once it is.
func (p *pool) surplus() int {
	const easyParts = 4 // pressure begins when one part in this many is not available
	keptBack := p.common.total - p.common.total/easyParts
	return p.available() - keptBack
}

// take returns a page, or nil if it is to be a shared one and none is available.
func (p *pool) take(shared bool) *page {
	if shared && p.available() == 0 {
		return nil
	}
	if shared {
		p.free--
		p.common.free--
	}
	p.used++
	last := len(p.spare) - 1
	if last < 0 {
		return &page{data: new([pageSize]byte), shared: shared}
	}
	taken := p.spare[last]
	p.spare = p.spare[:last]
	*taken = page{data: taken.data, shared: shared}
	return taken
}

func (p *pool) giveBack(old *page) {
	if old.shared {
		p.free++
		p.common.free++
	}
	p.used--
	if len(p.spare) < maxSpare {
		p.spare = append(p.spare, old)
	}
}
