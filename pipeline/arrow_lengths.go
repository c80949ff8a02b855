package pipeline

import (
	"bytes"
	"encoding/binary"
	"errors"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
)

// The IPC reader allocates what the metadata's lengths ask for, outside its
// allocator, and running out of memory cannot be recovered from. So those lengths
// are checked first. An index out of range here is damage too: ReadArrow recovers.

// A slot is the position of a field in a FlatBuffers table. These are from Arrow's
// File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchemaSlot       = 1
	footerDictionariesSlot = 2
	footerBatchesSlot      = 3
	messageTypeSlot        = 1
	messageHeaderSlot      = 2
	messageBodyLengthSlot  = 3
	dictionaryDataSlot     = 1
	schemaFieldsSlot       = 1
	schemaMetadataSlot     = 2
	fieldChildrenSlot      = 5
	fieldMetadataSlot      = 6
	batchBuffersSlot       = 2
	batchViewCountsSlot    = 4 // how many buffers each column of string views has
)

// blockSize is the length in bytes of the footer's entry for one message.
const blockSize = 24

var (
	errLength = errors.New("a length in its metadata is longer than the file")
	errNested = errors.New("a column holds lists or structures")
)

// checkLengths panics if a length in an IPC file or stream is impossible.
func checkLengths(data []byte) {
	if !bytes.HasPrefix(data, ipc.Magic) {
		for len(data) > 0 {
			data = data[checkMessage(data):]
		}
		return
	}
	end := len(data) - len(ipc.Magic) - 4
	footer := root(data[end-int(binary.LittleEndian.Uint32(data[end:])) : end])
	footer.child(footerSchemaSlot).checkSchema()
	for _, slot := range []int{footerDictionariesSlot, footerBatchesSlot} {
		start, n := footer.vector(slot)
		for i := range n {
			block := footer.Bytes[int(start)+blockSize*i:]
			offset := binary.LittleEndian.Uint64(block)
			meta := binary.LittleEndian.Uint32(block[8:])
			body := binary.LittleEndian.Uint64(block[16:])
			checkMessage(data[offset:][:uint64(meta)+min(body, uint64(len(data)))])
		}
	}
}

// checkMessage returns the size of the message that data starts with.
func checkMessage(data []byte) int {
	prefix := 4
	if binary.LittleEndian.Uint32(data) == 0xffffffff {
		prefix = 8
	}
	size := int(binary.LittleEndian.Uint32(data[prefix-4:]))
	if size == 0 { // the end of a stream
		return len(data)
	}
	message := root(data[prefix:][:size:size])
	const schema, dictionary = 1, 2
	switch header := message.child(messageHeaderSlot); message.GetUint8Slot(vtable(messageTypeSlot), 0) {
	case schema:
		header.checkSchema()
	case dictionary:
		header.child(dictionaryDataSlot).checkBatch()
	default:
		header.checkBatch()
	}
	body := message.GetUint64Slot(vtable(messageBodyLengthSlot), 0)
	if body > uint64(len(data)-prefix-size) || prefix+size > len(data) {
		panic(errLength)
	}
	return prefix + size + int(body)
}

type flatTable struct{ flatbuffers.Table }

func root(b []byte) flatTable {
	return flatTable{flatbuffers.Table{Bytes: b, Pos: flatbuffers.GetUOffsetT(b)}}
}

func vtable(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (t flatTable) at(offset flatbuffers.UOffsetT) flatTable {
	return flatTable{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(offset)}}
}

func (t flatTable) child(slot int) flatTable {
	return t.at(t.Pos + flatbuffers.UOffsetT(t.Offset(vtable(slot))))
}

// vector finds the list in a slot, and panics if its length cannot fit in the file.
func (t flatTable) vector(slot int) (start flatbuffers.UOffsetT, n int) {
	offset := flatbuffers.UOffsetT(t.Offset(vtable(slot)))
	if offset == 0 {
		return 0, 0
	}
	n = t.VectorLen(offset)
	if n > len(t.Bytes)/4 {
		panic(errLength)
	}
	return t.Vector(offset), n
}

func (t flatTable) checkSchema() {
	t.vector(schemaMetadataSlot)
	start, n := t.vector(schemaFieldsSlot)
	for i := range n {
		field := t.at(start + flatbuffers.UOffsetT(4*i))
		field.vector(fieldMetadataSlot)
		if _, children := field.vector(fieldChildrenSlot); children > 0 {
			panic(errNested)
		}
	}
}

func (t flatTable) checkBatch() {
	_, buffers := t.vector(batchBuffersSlot)
	start, n := t.vector(batchViewCountsSlot)
	for i := range n {
		if t.GetUint64(start+flatbuffers.UOffsetT(8*i)) > uint64(buffers) {
			panic(errLength)
		}
	}
}
