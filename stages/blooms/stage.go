// Package blooms finds plankton blooms in satellite chlorophyll with a
// sequential t-test, and relates them to recruitment (NEFSC 2014, appendix B8).
package blooms

import (
	"errors"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Kind is the blooms stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "blooms",
	Doc: "Finds the start and magnitude of plankton blooms by sequential t-tests for regime shifts (STARS). " +
		"It works on chlorophyll by cell, year and season, and correlates the blooms with recruitment.",
	Figures: figures,
}, run)

// Args are the arguments of blooms.
type Args struct {
	Chlorophyll []Reading `arg:"chlorophyll" doc:"Readings. Those of one cell and period are averaged."`
	Period      int       `arg:"period" default:"8" unit:"days" min:"1" max:"31" doc:"Length of a period. The first starts on 1 January."`
	CellDegrees float64   `arg:"cell_degrees" default:"0.5" min:"0.001" doc:"Side of the cells into which readings with a position but no cell are put."`
	MaxGap      int       `arg:"max_gap" default:"2" min:"0" max:"366" doc:"Most periods in a row without a reading that are interpolated. A season with a longer gap has no result."`

	ReferenceSensor string             `arg:"reference_sensor,optional" doc:"The sensor to whose level the others are scaled; needed with more than one."`
	SensorFactors   map[string]float64 `arg:"sensor_factors,optional" above:"0" doc:"Factor for another sensor's readings. The default is the ratio of means where it overlaps the reference."`

	Seasons []Season `block:"season" doc:"A part of the year in which to look for one bloom; at least one is needed."`

	Cutoff          int      `arg:"cutoff" default:"5" min:"2" max:"366" doc:"Periods over which a shift is tested. Shorter regimes need a larger shift."`
	Significance    float64  `arg:"significance" default:"0.05" above:"0" below:"1" doc:"Two-sided level of the t-test."`
	Huber           *float64 `arg:"huber,optional" above:"0" doc:"Values more than this many SDs from a regime's level count for less. By default none do."`
	Autocorrelation float64  `arg:"autocorrelation" default:"0" min:"0" below:"1" doc:"Lag-one autocorrelation to remove before testing (prewhitening)."`
	MaxPeriods      int      `arg:"max_periods" default:"9" min:"1" max:"366" doc:"Greatest length of a bloom, in periods. High chlorophyll that lasts longer is not counted as a bloom."`

	Recruitment []Recruits `arg:"recruitment,optional" years:"any" doc:"An index of recruitment to correlate with the blooms."`
	Lag         *int       `arg:"lag,optional" unit:"yr" min:"0" max:"1000" doc:"Years from a bloom to the recruits it is paired with; needed with recruitment."`
	Log         bool       `arg:"log" default:"false" doc:"Whether to correlate the log of the recruits."`
}

// Reading is the chlorophyll of a pixel or a cell.
type Reading struct {
	Year        int      `col:"year" doc:"Year."`
	Day         int      `col:"day" min:"1" max:"366" doc:"Day of the year; for a composite image, its first."`
	Chlorophyll *float64 `col:"chlorophyll" unit:"mg/m3" min:"0" doc:"Concentration of chlorophyll a; null under cloud."`
	Cell        string   `col:"cell,optional" like:"cell" doc:"Name of the cell."`
	Lon         *float64 `col:"lon,optional" like:"longitude,long" min:"-180" max:"360" doc:"Longitude in degrees."`
	Lat         *float64 `col:"lat,optional" like:"latitude" min:"-90" max:"90" doc:"Latitude in degrees."`
	Sensor      string   `col:"sensor,optional" like:"sensor,satellite" doc:"Name of the sensor."`
	Place       pipeline.Place
}

// Season is the periods that start within some days of the year.
type Season struct {
	Name     string `label:"name" doc:"Name of the season."`
	FirstDay int    `arg:"first_day" min:"1" max:"365" doc:"First day of the year to search. Start well before the bloom."`
	LastDay  int    `arg:"last_day" min:"1" max:"365" doc:"Last day to search. End well after the bloom."`
}

// Recruits is one year of a recruitment index.
type Recruits struct {
	Year     int      `col:"year" doc:"Year in which the recruits were counted."`
	Recruits *float64 `col:"recruits" min:"0" doc:"The index, on any scale; null if unknown."`
	Place    pipeline.Place
}

// Result is what blooms gives.
type Result struct {
	Blooms       []Bloom       `out:"blooms" doc:"One row for each cell, season and year."`
	Series       []Level       `out:"series" doc:"The series that were tested, with their regimes."`
	Correlations []Correlation `out:"correlations" doc:"How each cell's blooms go with recruitment; empty without it."`
	Sensors      []Sensor      `out:"sensors" doc:"The factor applied to each sensor but the reference."`
}

// Where names a cell and a season.
type Where struct {
	Cell   string   `col:"cell" doc:"Name of the cell, or its centre, or all."`
	Lon    *float64 `col:"lon" doc:"Longitude of its centre, if known."`
	Lat    *float64 `col:"lat" doc:"Latitude of its centre, if known."`
	Season string   `col:"season" doc:"Name of the season."`
}

// Bloom is one season of one cell.
type Bloom struct {
	Where
	Year      int      `col:"year" doc:"Year."`
	Status    string   `col:"status" doc:"One of detected; climatology (none found, so the magnitude is over the usual dates); none (none in any year); and gaps."`
	Start     *int     `col:"start" doc:"Day of the year on which a detected bloom's first period starts."`
	Days      *int     `col:"days" unit:"days" doc:"Duration of a detected bloom."`
	Magnitude *float64 `col:"magnitude" unit:"mg/m3 days" doc:"Integral of the chlorophyll over the bloom, or over the usual dates."`
	Recruits  *float64 `col:"recruits" doc:"The recruits that the year is paired with."`
}

// Level is the chlorophyll in one period of a tested series, with the mean of its regime.
type Level struct {
	Where
	Year         int     `col:"year" doc:"Year."`
	Day          int     `col:"day" doc:"Day of the year on which the period starts."`
	Chlorophyll  float64 `col:"chlorophyll" unit:"mg/m3" doc:"Mean of the corrected readings."`
	Interpolated bool    `col:"interpolated" doc:"Whether the period had no reading."`
	Regime       float64 `col:"regime" unit:"mg/m3" doc:"Mean chlorophyll of the regime that it is in."`
	RSI          float64 `col:"rsi" doc:"Regime shift index: positive where a higher regime starts, negative where a lower one does, else zero."`
}

// Correlation is that of one measure of a cell's blooms with recruitment.
type Correlation struct {
	Where
	Measure     string   `col:"measure" doc:"Either magnitude or start."`
	Years       int      `col:"years" doc:"Years that have both values."`
	Correlation *float64 `col:"correlation" doc:"Pearson's correlation; null with under three years or no variation."`
	P           *float64 `col:"p" doc:"Two-sided p-value, taking the years as independent."`
	AdjustedP   *float64 `col:"adjusted_p" doc:"The same, adjusted for all the tests in the table by Benjamini and Hochberg's rule."`
	SerialP     *float64 `col:"serial_p" doc:"The p-value with the years reduced for the lag-one autocorrelation of both series."`
}

// Sensor is the correction of one sensor.
type Sensor struct {
	Sensor  string  `col:"sensor" doc:"Name of the sensor."`
	Factor  float64 `col:"factor" doc:"Its readings were multiplied by this."`
	Overlap int     `col:"overlap" doc:"Cells and periods that it shares with the reference."`
}

// Check reports seasons that are too short to test.
func (a *Args) Check() error {
	if len(a.Seasons) == 0 {
		return finding.MissingArgument.Invalidf("", "The stage has no season.\n"+
			"Add a block such as season \"spring\" { first_day = 1, last_day = 200 }, with each argument on its own line.")
	}
	var errs []error
	for _, s := range a.Seasons {
		if from, to := a.periods(s); to-from < 2*a.Cutoff {
			errs = append(errs, finding.OutOfRange.Invalidf("season", "Days %d to %d of season %q contain %s, but a cutoff of %d needs %d.\n"+
				"Lengthen the season, or lower cutoff. A season cannot run past the end of the year.", s.FirstDay, s.LastDay, s.Name, words.Count(max(to-from, 0), "period"), a.Cutoff, 2*a.Cutoff))
		}
	}
	return errors.Join(errs...)
}

func run(env *pipeline.Env, a Args) (Result, error) {
	var out Result
	cells, cellErr := a.readCells()
	recruits, recruitErr := a.readRecruits()
	if err := errors.Join(cellErr, recruitErr); err != nil {
		return out, err
	}
	factors, err := a.calibrate(cells, &out)
	if err != nil {
		return out, err
	}
	test := a.newTest()
	for _, c := range cells {
		if err := env.Context().Err(); err != nil {
			return out, err
		}
		years := a.series(c, factors)
		for _, season := range a.Seasons {
			where := Where{Cell: c.name, Lon: c.lon, Lat: c.lat, Season: season.Name}
			blooms := a.findBlooms(test, where, season, years, &out)
			if recruits != nil {
				out.Correlations = append(out.Correlations, a.correlate(blooms, recruits)...)
			}
			out.Blooms = append(out.Blooms, blooms...)
		}
	}
	adjustPValues(out.Correlations)
	summarise(env, &out)
	a.review(env, &out)
	return out, nil
}

// summarise notes how many blooms were found, and warns of the seasons and correlations without a result.
func summarise(env *pipeline.Env, out *Result) {
	count := map[string]int{}
	var interpolated, untested int
	for _, b := range out.Blooms {
		count[b.Status]++
	}
	for _, l := range out.Series {
		if l.Interpolated {
			interpolated++
		}
	}
	for _, c := range out.Correlations {
		if c.Correlation == nil && c.Measure == "magnitude" {
			untested++
		}
	}
	env.Notef("Of %d seasons by cell and year, %d have a bloom and %d take the usual dates. %d of %d periods were interpolated.",
		len(out.Blooms), count[detected], count[climatology], interpolated, len(out.Series))
	if count[gaps] > 0 {
		codes.NoEstimate.About("gaps").Warnf(env, "%d of %d seasons by cell and year have a gap that could not be filled, so they have no result.\n"+
			"Raise max_gap or cell_degrees, or shorten the season to the days that have readings.", count[gaps], len(out.Blooms))
	}
	if count[none] > 0 {
		codes.NoEstimate.About("magnitude").Warnf(env, "%d of %d seasons by cell and year have no magnitude, because their cell has no bloom in that season of any year.\n"+
			"Check that the season starts well before the bloom and ends well after it, and check max_periods.", count[none], len(out.Blooms))
	}
	if untested > 0 {
		total := len(out.Correlations) / 2 // each cell and season has one correlation for the magnitude, and one for the start
		codes.NoEstimate.About("correlation").Warnf(env, "%d of %d correlations with magnitude are null, because there are fewer than three paired years or one series does not vary.\n"+
			"Check lag, and the years of chlorophyll and recruitment.", untested, total)
	}
}
