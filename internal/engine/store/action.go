package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// Key identifies a computation: it is the hash of a kind, the code and the
// arguments. A [pipeline.Hash] identifies what a computation gave.
type Key string

// Action is the cache's entry for one key: the tables and remarks that the stage gave.
type Action struct {
	Results map[string]Table `json:"results,omitempty"`
	pipeline.Remarks
	// Watched has the hashes of the files that a program was pointed at but not
	// given, by path. The action is valid only while they are the same.
	Watched map[string]pipeline.Hash `json:"watched,omitempty"`
	// Disproved is set once computing the stage again has given other results.
	Disproved bool `json:"disproved,omitempty"`
}

// actionFile wraps an action's JSON with the hash of it and its key, so that
// a damaged or misplaced file is detected.
func actionFile(key Key, action []byte) []byte {
	sum := pipeline.HashBytes(append([]byte(key), action...))
	return slices.Concat([]byte(`{"sum":"`+sum+`","action":`), action, []byte("}"))
}

func (c *Catalog) actionPath(key Key) string {
	return c.path("actions", string(key[:2]), string(key)+".json")
}

// Store saves a stage's tables, and then the action record that names them.
func (c *Catalog) Store(key Key, tables map[string]*pipeline.Table, action Action) (Action, error) {
	action.Results = make(map[string]Table, len(tables))
	for name, t := range tables {
		ref, err := c.PutTable(t)
		if err != nil {
			return Action{}, err
		}
		action.Results[name] = ref
	}
	return action, c.writeAction(key, action)
}

func (c *Catalog) writeAction(key Key, action Action) error {
	body, err := json.Marshal(action)
	if err != nil {
		return err
	}
	return c.WriteFile(c.actionPath(key), actionFile(key, body))
}

// Lookup returns what the stage with this key gave, after checking every byte. On
// a miss the tables are nil, and the error says what is damaged, if anything is.
func (c *Catalog) Lookup(key Key) (Action, graph.Tables, error) {
	action, err := c.readAction(key)
	if errors.Is(err, fs.ErrNotExist) {
		return Action{}, nil, nil
	}
	if err != nil {
		return Action{}, nil, err
	}
	tables := make(graph.Tables, len(action.Results))
	checked := map[Object]bool{} // results often share an object, as when they are empty
	for name, ref := range action.Results {
		if !checked[ref.Object] {
			if err := c.Check(ref.Object); err != nil {
				return Action{}, nil, err
			}
			checked[ref.Object] = true
		}
		tables[name] = sync.OnceValue(func() *pipeline.Table {
			data, err := c.Get(ref.Object)
			var t *pipeline.Table
			if err == nil {
				t, err = pipeline.ReadArrow(data, maxObject)
			}
			if err != nil { // the object passed its check a moment ago
				panic(err)
			}
			return t
		})
	}
	return action, tables, nil
}

// CheckAction reports an action record that is damaged. One that is absent is only a miss.
func (c *Catalog) CheckAction(key Key) error {
	if _, err := c.readAction(key); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// HasAction reports whether anything is stored under a key. It does not check what is stored.
func (c *Catalog) HasAction(key Key) bool {
	_, err := os.Stat(c.actionPath(key))
	return err == nil
}

// readAction reads an action record and checks its hash. The error is fs.ErrNotExist if there is none.
func (c *Catalog) readAction(key Key) (Action, error) {
	if !Object(key).valid() {
		return Action{}, fs.ErrNotExist
	}
	var data bytes.Buffer
	if err := c.copyFile(&data, c.actionPath(key)); err != nil {
		return Action{}, err
	}
	_, body, _ := bytes.Cut(bytes.TrimSuffix(data.Bytes(), []byte("}")), []byte(`"action":`))
	if bytes.Equal(data.Bytes(), actionFile(key, body)) {
		if action, err := decodeAction(body); err == nil {
			return action, nil
		}
	}
	return Action{}, &Damage{c.actionPath(key), "is damaged"}
}
