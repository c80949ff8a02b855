package pipeline

import (
	"bytes"
	"errors"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

var errTooLarge = errors.New("the data is larger than the limit on a file's size")

// budget is an allocator that refuses to exceed a limit, so that a wrong length
// in a damaged file cannot exhaust the memory.
type budget struct {
	memory.Allocator
	left int64
}

func (b *budget) spend(size int) {
	b.left -= int64(size)
	if b.left < 0 {
		panic(errTooLarge)
	}
}

func (b *budget) Allocate(size int) []byte {
	b.spend(size)
	return b.Allocator.Allocate(size)
}

func (b *budget) Reallocate(size int, old []byte) []byte {
	b.spend(size - len(old))
	return b.Allocator.Reallocate(size, old)
}

func readBatches(data []byte, mem memory.Allocator) (*arrow.Schema, []arrow.Record, error) {
	checkLengths(slices.Clip(data))
	var batches []arrow.Record
	if bytes.HasPrefix(data, ipc.Magic) {
		r, err := ipc.NewFileReader(bytes.NewReader(data), ipc.WithAllocator(mem))
		if err != nil {
			return nil, nil, err
		}
		for i := range r.NumRecords() {
			batch, err := r.RecordAt(i)
			if err != nil {
				return nil, nil, err
			}
			batches = append(batches, batch)
		}
		return r.Schema(), batches, nil
	}
	r, err := ipc.NewReader(bytes.NewReader(data), ipc.WithAllocator(mem))
	if err != nil {
		return nil, nil, err
	}
	for r.Next() {
		r.Record().Retain()
		batches = append(batches, r.Record())
	}
	return r.Schema(), batches, r.Err()
}
