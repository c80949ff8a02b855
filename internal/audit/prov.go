package audit

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

type attributes = map[string]string

// Prov is a W3C PROV-JSON document. Stages are activities; tables, files,
// variables and the subject are entities; the build is the agent.
type Prov struct {
	Prefix            attributes            `json:"prefix"`
	Entity            map[string]attributes `json:"entity"`
	Activity          map[string]attributes `json:"activity"`
	Agent             map[string]attributes `json:"agent"`
	Used              map[string]attributes `json:"used"`
	WasGeneratedBy    map[string]attributes `json:"wasGeneratedBy"`
	WasDerivedFrom    map[string]attributes `json:"wasDerivedFrom"`
	WasAssociatedWith map[string]attributes `json:"wasAssociatedWith"`
	relations         int
}

func provID(address string) string { return "run:" + url.PathEscape(address) }

// relate adds a relation of some kind, under a new anonymous ID.
func (p *Prov) relate(kind map[string]attributes, a attributes) {
	p.relations++
	kind[fmt.Sprintf("_:r%d", p.relations)] = a
}

// derive records that one entity was derived from others.
func (p *Prov) derive(entity string, from ...string) {
	for _, used := range from {
		p.relate(p.WasDerivedFrom, attributes{"prov:generatedEntity": entity, "prov:usedEntity": used})
	}
}

// Prov is the trace as PROV-JSON.
func (t *Trace) Prov() *Prov {
	b := t.tracer.Record.Build
	build := attributes{"prov:label": "Pecten " + b.Version, "pecten:digest": string(b.Digest), "pecten:go": b.Go, "pecten:platform": b.Platform}
	p := &Prov{
		Prefix:            attributes{"pecten": "urn:pecten:", "run": "urn:pecten:run:" + t.Run + ":"},
		Entity:            map[string]attributes{},
		Activity:          map[string]attributes{},
		Agent:             map[string]attributes{"run:build": build},
		Used:              map[string]attributes{},
		WasGeneratedBy:    map[string]attributes{},
		WasDerivedFrom:    map[string]attributes{},
		WasAssociatedWith: map[string]attributes{},
	}
	const subject = "run:subject"
	p.Entity[subject] = attributes{"prov:label": t.Subject, "prov:value": string(t.Value), "pecten:unit": t.Unit, "pecten:flags": t.Flags.Brief()}
	p.derive(subject, t.addEntities(p, t.Origins.Union(t.Uncertainty))...)
	for _, s := range t.Stages {
		t.addActivity(p, s)
	}
	return p
}

// addActivity adds a stage, and each of its arguments as an entity that it used.
func (t *Trace) addActivity(p *Prov, s *store.Stage) {
	id := provID(s.Address)
	p.Activity[id] = attributes{"prov:label": s.Address, "pecten:kind": s.Kind, "pecten:key": string(s.Key), "prov:location": s.Range.String()}
	p.relate(p.WasAssociatedWith, attributes{"prov:activity": id, "prov:agent": "run:build"})
	for _, a := range s.Arguments {
		argument := provID(s.Address + " " + a.Name)
		p.Entity[argument] = attributes{"prov:label": a.Name, "prov:value": a.Value}
		if a.Range.File != "" {
			p.Entity[argument]["prov:location"] = a.Range.String()
		}
		p.relate(p.Used, attributes{"prov:activity": id, "prov:entity": argument})
		p.derive(argument, t.addEntities(p, a.Origins)...)
	}
	for _, from := range t.addEntities(p, s.Structure) {
		p.relate(p.Used, attributes{"prov:activity": id, "prov:entity": from})
	}
}

// addEntities adds the variables, cells and tables among the origins, and returns their IDs.
func (t *Trace) addEntities(p *Prov, o graph.Origins) (ids []string) {
	for _, v := range t.Variables {
		if slices.Contains(o.Variables, v.Name) {
			id := provID("var." + v.Name)
			ids = append(ids, id)
			p.Entity[id] = attributes{"prov:label": "var." + v.Name, "prov:value": v.Value, "prov:location": v.Range.String()}
		}
	}
	for _, cell := range o.Cells {
		id := provID(fmt.Sprintf("%s %s %d", cell.Table, cell.Column, cell.Row))
		ids = append(ids, id)
		if p.Entity[id] == nil {
			p.Entity[id] = attributes{"prov:label": t.tracer.quote(cell)}
			p.derive(id, t.addTable(p, cell.Table))
		}
	}
	for _, address := range distinctTables(o) {
		ids = append(ids, t.addTable(p, address))
	}
	return ids
}

// distinctTables lists the tables that were used whole or for their keys, once each.
func distinctTables(o graph.Origins) []string {
	return graph.Origins{Tables: o.KeyTables()}.Union(graph.Origins{Tables: o.Tables}).Tables
}

// addTable adds a stage's result or an input, unless it is already there, and returns its ID.
func (t *Trace) addTable(p *Prov, address string) string {
	id := provID(address)
	if p.Entity[id] != nil {
		return id
	}
	table := attributes{"prov:label": address}
	p.Entity[id] = table
	owner := graph.Owner(address)
	if s := t.tracer.stages[owner]; s != nil {
		table["pecten:hash"] = string(s.Results[strings.TrimPrefix(address, owner+".")].Hash)
		if slices.Contains(t.Stages, s) {
			p.relate(p.WasGeneratedBy, attributes{"prov:entity": id, "prov:activity": provID(owner)})
		}
	} else if in := t.tracer.inputs[owner]; in != nil {
		table["pecten:hash"] = string(in.Stored.Hash)
		table["pecten:source"] = in.Source
		table["pecten:simulated"] = fmt.Sprint(in.Simulated)
		p.derive(id, t.addEntities(p, inputOrigins(in))...)
		for _, path := range in.Paths {
			file := provID("file " + path)
			p.Entity[file] = attributes{"prov:location": path, "pecten:sha256": string(t.tracer.Record.Snapshot.Files[path])}
			p.derive(id, file)
		}
	}
	return id
}
