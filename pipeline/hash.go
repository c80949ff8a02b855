package pipeline

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
)

// Hash is the SHA-256 of some content, in hexadecimal.
type Hash string

// HashBytes is the hash of a file's bytes, as sha256sum prints it.
func HashBytes(data []byte) Hash {
	sum := sha256.Sum256(data)
	return Hash(hex.EncodeToString(sum[:]))
}

// Short is the first twelve digits, for people.
func (h Hash) Short() string { return string(h[:min(12, len(h))]) }

// Hash covers the table's schema and values, and not how they were stored.
// Catalogs contain these hashes, so the encoding must never change.
func (t *Table) Hash() Hash {
	t.once.Do(func() {
		sum := sha256.New()
		b := fmt.Appendf(make([]byte, 0, 1024), "pecten table 1\n%d columns %d rows\n", len(t.columns), t.Len())
		for i := range t.columns {
			c := &t.columns[i]
			b = appendCounted(b, c.Name, ' ')
			b = append(b, c.typ...)
			b = append(b, ' ')
			b = appendCounted(b, c.Unit, ' ')
			b = appendCounted(b, c.Doc, '\n')
			for row := range c.Len() {
				b = c.appendCell(b, row)
				if len(b) > 4096 {
					_, _ = sum.Write(b) // writing to a hash cannot fail
					b = b[:0]
				}
			}
		}
		_, _ = sum.Write(b)
		t.hash = Hash(hex.EncodeToString(sum.Sum(nil)))
	})
	return t.hash
}

// appendCounted writes text after its length, as in 4:year.
func appendCounted(b []byte, text string, end byte) []byte {
	b = append(strconv.AppendInt(b, int64(len(text)), 10), ':')
	return append(append(b, text...), end)
}

// appendCell writes a zero byte for a null, and otherwise a one followed by the value.
func (c *Column) appendCell(b []byte, row int) []byte {
	if c.IsNull(row) {
		return append(b, 0)
	}
	b = append(b, 1)
	if c.typ == Text {
		b = binary.AppendUvarint(b, uint64(len(c.texts[row])))
		return append(b, c.texts[row]...)
	}
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(positiveZero(c.numbers[row])))
}

// positiveZero turns −0 into 0, so that equal tables are stored and hashed alike.
func positiveZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}
