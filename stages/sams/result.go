package sams

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Result is what a sams stage gives.
type Result struct {
	Years       []Year              `out:"years" doc:"Means over the runs for the whole stock. A standard error is the SD among runs."`
	Regions     []RegionYear        `out:"regions" doc:"The same by region."`
	Areas       []AreaYear          `out:"areas" doc:"The same by area."`
	Percentiles []Percentiles       `out:"percentiles" doc:"The spread among runs of the main quantities, by area, region and in total."`
	Shortfalls  []Shortfall         `out:"shortfalls" doc:"Targets that some runs could not meet."`
	MeatCounts  []MeatCount         `out:"meat_counts" doc:"Mean landings by market category."`
	Sizes       []Size              `out:"sizes" doc:"Mean numbers at size in the stock and in the landings."`
	FinalSizes  []FinalSize         `out:"final_sizes" doc:"Mean numbers at size after the last year, from which another projection can start."`
	Recruitment []RecruitCovariance `out:"recruitment" doc:"The mean and covariance of log recruitment as used, for recruits in millions."`
	Summary     pipeline.Model      `out:"summary" model:"sams_summary" doc:"The projection, for plan_comparison to take."`
}

// Year is one projected year of the whole stock, a region or an area.
type Year struct {
	stock.Year
	OpenF              *float64 `col:"open_f" unit:"1/yr" doc:"F of the open areas; null if there are none."`
	ExploitableBiomass float64  `col:"exploitable_biomass" unit:"t" doc:"Mean over the year of the biomass that the gear selects and the crew keeps; landings per unit F."`
	Exploitable        float64  `col:"exploitable" unit:"millions" doc:"The same in numbers."`
	Eggs               *float64 `col:"eggs" unit:"millions" doc:"Egg production; null without fecundity."`
	Landings           float64  `col:"landings" unit:"t" doc:"Meats landed."`
	LandingsSE         *float64 `col:"landings_se" unit:"t" doc:"SD of the landings among runs."`
	LandedNumber       float64  `col:"landed_number" unit:"millions" doc:"Scallops landed."`
	Discards           float64  `col:"discards" unit:"t" doc:"Discards that die."`
	Incidental         float64  `col:"incidental" unit:"t" doc:"Scallops killed on the bottom."`
	OverfishingLimit   *float64 `col:"overfishing_limit" unit:"t" doc:"Landings if every area were fished at f_msy in this year alone; null without f_msy."`
	Days               *float64 `col:"days" unit:"days" doc:"Days at sea; null without a fleet, as are the next four."`
	OpenDays           *float64 `col:"open_days" unit:"days" doc:"Days at sea in the open areas."`
	LPUE               *float64 `col:"lpue" unit:"kg" doc:"Meats landed per day: mean landings over mean days; null if there are no days."`
	ContactHours       *float64 `col:"contact_hours" unit:"h" doc:"Time that the gear is on the bottom."`
	AreaSwept          *float64 `col:"area_swept" unit:"nm2" doc:"Ground swept, counting every pass."`
	POverfished        *float64 `col:"p_overfished" doc:"Share of runs with biomass below the threshold; null without one."`
	POverfishing       *float64 `col:"p_overfishing" doc:"Share of runs with F above the threshold; null without one."`
}

// RegionYear is one year of one region.
type RegionYear struct {
	Region string `col:"region" doc:"The region."`
	Year
}

// AreaYear is one year of one area.
type AreaYear struct {
	Area   string `col:"area" doc:"The area."`
	Region string `col:"region" doc:"Its region."`
	Rule   string `col:"rule" doc:"How it is managed in the year."`
	Year
}

// Unit says what a row is about.
type Unit struct {
	Scope string `col:"scope" doc:"One of area, region and total."`
	Name  string `col:"name" doc:"The area or region, or total."`
	Year  int    `col:"year" doc:"Year."`
}

// Percentiles is the spread of one quantity among runs.
type Percentiles struct {
	Unit
	Quantity string  `col:"quantity" doc:"A column of years, whose unit applies: biomass, f, landings, overfishing_limit, abundance, recruits, eggs, days or area_swept; for regions and the total with open areas, also open_f and open_days."`
	Mean     float64 `col:"mean" doc:"Mean."`
	P05      float64 `col:"p05" doc:"5th percentile."`
	P10      float64 `col:"p10" doc:"10th percentile."`
	P25      float64 `col:"p25" doc:"25th percentile."`
	P50      float64 `col:"p50" doc:"Median."`
	P75      float64 `col:"p75" doc:"75th percentile."`
	P90      float64 `col:"p90" doc:"90th percentile."`
	P95      float64 `col:"p95" doc:"95th percentile."`
}

// Shortfall is a target that some runs missed.
type Shortfall struct {
	Year     int     `col:"year" doc:"Year."`
	Area     *string `col:"area" doc:"The area; null for the limit on the open areas."`
	Rule     string  `col:"rule" doc:"The rule."`
	Target   float64 `col:"target" doc:"Its value."`
	Share    float64 `col:"share" doc:"Share of runs that missed it."`
	Achieved float64 `col:"achieved" doc:"Mean reached in those runs. It is above the target where other areas alone exceed total_f."`
}

// MeatCount is the landings of one market category.
type MeatCount struct {
	Unit
	Category string  `col:"category" doc:"Meats per pound, such as U10, 10-20 or 40+."`
	Landings float64 `col:"landings" unit:"t" doc:"Mean landings."`
}

// Size is one bin of one area in one year.
type Size struct {
	Area string `col:"area" doc:"The area."`
	Year int    `col:"year" doc:"Year."`
	stock.Bin
	Number float64 `col:"number" unit:"millions" doc:"In the stock at the biomass date."`
	Landed float64 `col:"landed" unit:"millions" doc:"Landed during the year."`
}

// FinalSize is one bin of one area after the last year.
type FinalSize struct {
	Area    string `col:"area" doc:"The area."`
	Biology string `col:"biology" doc:"Its biology."`
	stock.Bin
	Number float64 `col:"number" unit:"millions" doc:"In the stock, before the next year's recruits."`
}

// SummaryKind names the model that contains a [Summary].
const SummaryKind = "sams_summary"

// Summary is what a comparison of plans needs from each.
type Summary struct {
	Seed, Runs  int
	Years       []Year
	Regions     []RegionYear  // region by region
	Percentiles []Percentiles // of the whole stock
	Missed      []Shortfall
}
