\name{pecten_why}
\alias{pecten_why}
\alias{pecten_diff}
\alias{pecten_bridge}
\alias{pecten_influence}
\title{Audit a Run}
\description{
\code{pecten_why} lists what a number came from, or what depends on a variable or an input. \code{pecten_diff} lists what
changed between two runs, and \code{pecten_bridge} how far each change moved each output. \code{pecten_influence} ranks
the assumptions behind an output. The last two run stages again. Flags raise \link[=pecten-package]{warnings}.
}
\usage{
pecten_why(name, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"), ...)
pecten_diff(from, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"))
pecten_bridge(from, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"), ...)
pecten_influence(name, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"), ...)
}
\arguments{
  \item{name}{An output. For \code{pecten_why}, also a table, a local, a variable or an input.}
  \item{from}{The earlier run, which is compared with \code{run}. \code{"previous"} is the run before the latest.}
  \item{dir}{The pipeline's folder.}
  \item{run}{A run's ID or label, \code{"previous"}, or a result of \code{pecten_run}. \code{NULL} is the latest run.}
  \item{catalog}{The catalog's folder. \code{NULL} is \file{.pecten} in \code{dir}.}
  \item{\dots}{Other flags of the command, with \code{_} for \code{-}. Examples are \code{column = "f"} and
    \code{where = "year=2005"} for \code{pecten_why}, \code{output = "biomass"} and \code{order = "average"} for
    \code{pecten_bridge}, and \code{only = "var.m_ma"} for \code{pecten_influence}.}
}
\value{
A data frame. Its attribute \code{run} is the run's ID, and \code{json} is the command's whole answer, as a list.
\describe{
  \item{\code{pecten_why}}{A row for each caveat, cell, variable, stage, input or output, with \code{type}, \code{name} and
    \code{at} (the file and line). \code{detail} is a caveat's text, a cell's column and row, a variable's value, a stage's kind or an
    input's source. The attribute \code{flags} is a data frame.}
  \item{\code{pecten_diff}}{A row for each change, and rows for every output, with \code{type}, \code{name},
    \code{detail}, and \code{old} and \code{new} as text. An output's numbers are also in \code{old_value} and
    \code{new_value}, with their \code{unit}. If its unit changed, \code{detail} says so and \code{old_value} is \code{NA}.}
  \item{\code{pecten_bridge}}{A row for each output and step, with \code{output}, \code{step}, \code{change},
    \code{detail}, \code{value}, \code{delta}, \code{unit} and \code{caveat}. Step 0 is the earlier run's value. The attribute
    \code{note} says how the order of the steps matters.}
  \item{\code{pecten_influence}}{A row for each assumption, with \code{name}, \code{value}, \code{elasticity},
    \code{slope}, \code{shape}, \code{se}, \code{output_se}, \code{share}, \code{note} and \code{at}. The attributes are
    \code{left_alone} (what was not moved, and why), the output's \code{unit}, \code{total_se} and \code{flags}.}
}
}
\examples{
dir <- pecten_init("scallop-2014", tempfile())
pecten_run(dir, target = "biomass", label = "base")
pecten_run(dir, vars = list(m_ma = 0.25), target = "biomass")
head(pecten_why("biomass", dir))
head(pecten_diff("base", dir))
pecten_bridge("base", dir, output = "biomass")
pecten_influence("biomass", dir, only = "var.m_ma")
}
