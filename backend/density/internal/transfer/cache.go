package transfer

import (
	"math"
	"slices"
)

// cacheEntries bounds the matrix entries that a Cache keeps alive.
const cacheEntries = 1 << 20

// Cache makes a repeated run of gates cost one look-up for each. The zero value is ready.
type Cache struct {
	joins   map[joinKey]*Map
	byHash  map[uint64]*Map
	entries int
}

type joinKey struct {
	a, b  *Map
	links uint64 // four bits for each
}

// Join is the package's Join, remembered.
func (c *Cache) Join(a, b *Map, links []int) *Map {
	key := joinKey{a: a, b: b}
	for _, link := range links {
		key.links = key.links<<4 | uint64(link-Unlinked)
	}
	if m, ok := c.joins[key]; ok {
		return m
	}
	const bookkeeping = 32
	if c.joins == nil || c.entries > cacheEntries {
		*c = Cache{joins: map[joinKey]*Map{}, byHash: map[uint64]*Map{}}
	}
	m := c.share(Join(a, b, links))
	c.joins[key] = m
	c.entries += len(m.Data) + bookkeeping
	return m
}

// share returns an earlier map that equals m, so that later joins find it.
func (c *Cache) share(m *Map) *Map {
	hash := uint64(len(m.In))
	for _, v := range m.Data {
		hash = (hash ^ hash>>29 ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
	}
	if old := c.byHash[hash]; old != nil && slices.Equal(old.In, m.In) && slices.Equal(old.Out, m.Out) && slices.Equal(old.Data, m.Data) {
		return old
	}
	c.byHash[hash] = m
	return m
}
