package audit

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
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

func (p *Prov) relate(kind map[string]attributes, a attributes) {
	p.relations++
	kind[fmt.Sprintf("_:r%d", p.relations)] = a
}

// Prov is the trace as PROV-JSON.
func (t *Trace) Prov() *Prov {
	none := func() map[string]attributes { return map[string]attributes{} }
	b := t.tracer.Record.Build
	p := &Prov{
		Prefix: attributes{"pecten": "urn:pecten:", "run": "urn:pecten:run:" + t.Run + ":"},
		Entity: none(), Activity: none(), Used: none(), WasGeneratedBy: none(), WasDerivedFrom: none(), WasAssociatedWith: none(),
		Agent: map[string]attributes{"run:build": {
			"prov:label": "Pecten " + b.Version, "pecten:digest": string(b.Digest), "pecten:go": b.Go, "pecten:platform": b.Platform,
		}},
	}
	const subject = "run:subject"
	p.Entity[subject] = attributes{"prov:label": t.Subject, "prov:value": string(t.Value), "pecten:unit": t.Unit, "pecten:flags": t.Flags.Brief()}
	for _, id := range t.entities(p, t.Origins.Union(t.Uncertainty)) {
		p.relate(p.WasDerivedFrom, attributes{"prov:generatedEntity": subject, "prov:usedEntity": id})
	}
	for _, s := range t.Stages {
		id := provID(s.Address)
		p.Activity[id] = attributes{"prov:label": s.Address, "pecten:kind": s.Kind, "pecten:key": string(s.Key), "prov:location": s.Range.String()}
		p.relate(p.WasAssociatedWith, attributes{"prov:activity": id, "prov:agent": "run:build"})
		for _, a := range s.Arguments {
			argument := provID(s.Address + " " + a.Name)
			if p.Entity[argument] = (attributes{"prov:label": a.Name, "prov:value": a.Value}); a.Range.File != "" {
				p.Entity[argument]["prov:location"] = a.Range.String()
			}
			p.relate(p.Used, attributes{"prov:activity": id, "prov:entity": argument})
			for _, from := range t.entities(p, a.Origins) {
				p.relate(p.WasDerivedFrom, attributes{"prov:generatedEntity": argument, "prov:usedEntity": from})
			}
		}
		for _, from := range t.entities(p, s.Structure) {
			p.relate(p.Used, attributes{"prov:activity": id, "prov:entity": from})
		}
	}
	return p
}

// entities adds what the origins name, and returns their IDs.
func (t *Trace) entities(p *Prov, o graph.Origins) (ids []string) {
	for _, v := range t.Variables {
		if slices.Contains(o.Variables, v.Name) {
			id := provID("var." + v.Name)
			ids, p.Entity[id] = append(ids, id), attributes{"prov:label": "var." + v.Name, "prov:value": v.Value, "prov:location": v.Range.String()}
		}
	}
	for _, cell := range o.Cells {
		id := provID(fmt.Sprintf("%s %s %d", cell.Table, cell.Column, cell.Row))
		if ids = append(ids, id); p.Entity[id] == nil {
			p.Entity[id] = attributes{"prov:label": t.tracer.quote(cell)}
			p.relate(p.WasDerivedFrom, attributes{"prov:generatedEntity": id, "prov:usedEntity": t.table(p, cell.Table)})
		}
	}
	for _, address := range distinctTables(o) {
		ids = append(ids, t.table(p, address))
	}
	return ids
}

func distinctTables(o graph.Origins) []string {
	return graph.Origins{Tables: o.KeyTables()}.Union(graph.Origins{Tables: o.Tables}).Tables
}

func (t *Trace) table(p *Prov, address string) string {
	id, owner := provID(address), graph.Owner(address)
	if p.Entity[id] != nil {
		return id
	}
	p.Entity[id] = attributes{"prov:label": address}
	if s := t.tracer.stages[owner]; s != nil {
		p.Entity[id]["pecten:hash"] = string(s.Results[strings.TrimPrefix(address, owner+".")].Hash)
		if slices.Contains(t.Stages, s) {
			p.relate(p.WasGeneratedBy, attributes{"prov:entity": id, "prov:activity": provID(owner)})
		}
	} else if in := t.tracer.inputs[owner]; in != nil {
		p.Entity[id]["pecten:hash"], p.Entity[id]["pecten:source"] = string(in.Stored.Hash), in.Source
		p.Entity[id]["pecten:simulated"] = fmt.Sprint(in.Simulated)
		for _, from := range t.entities(p, in.Settings.Union(graph.Origins{Variables: in.Variables})) {
			p.relate(p.WasDerivedFrom, attributes{"prov:generatedEntity": id, "prov:usedEntity": from})
		}
		for _, path := range in.Paths {
			file := provID("file " + path)
			p.Entity[file] = attributes{"prov:location": path, "pecten:sha256": string(t.tracer.Record.Snapshot.Files[path])}
			p.relate(p.WasDerivedFrom, attributes{"prov:generatedEntity": id, "prov:usedEntity": file})
		}
	}
	return id
}
