package transfer

import "slices"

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
	links [16]int8
}

// Join is the package's Join, remembered. The map b has at most 16 inputs.
func (c *Cache) Join(a, b *Map, links []int) *Map {
	key := joinKey{a: a, b: b}
	for i, link := range links {
		key.links[i] = int8(link)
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
	if old := c.byHash[m.hash]; old != nil && slices.Equal(old.In, m.In) && slices.Equal(old.Out, m.Out) && slices.Equal(old.Data, m.Data) {
		return old
	}
	c.byHash[m.hash] = m
	return m
}
