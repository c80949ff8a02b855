\name{pecten_value}
\alias{pecten_value}
\alias{format.pecten_value}
\alias{print.pecten_value}
\alias{as.character.pecten_value}
\alias{as.data.frame.pecten_value}
\alias{unique.pecten_value}
\alias{Ops.pecten_value}
\alias{Math.pecten_value}
\title{Read a Number for a Sentence}
\description{
Reads one output of a run. It has every digit, but prints as Pecten's report rounds it, with its unit and with any caveat,
such as \samp{[simulated]}. It does so in inline R Markdown code, \code{paste} and \code{format}; \code{cat} prints
the plain number. Each flag raises a \link[=pecten-package]{warning}.
}
\usage{
pecten_value(name, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"))
\method{format}{pecten_value}(x, ..., unit = TRUE, spread = FALSE, caveat = TRUE)
}
\arguments{
  \item{name}{An output's name. It may also be a variable, a local or a call of \code{cell()}; these have no unit or SE.}
  \item{dir}{The pipeline's folder.}
  \item{run}{A run's ID or label, \code{"previous"}, or a result of \code{pecten_run}. \code{NULL} is the latest run.}
  \item{catalog}{The catalog's folder. \code{NULL} is \file{.pecten} in \code{dir}.}
  \item{x}{A result of \code{pecten_value}.}
  \item{\dots}{Arguments such as \code{digits}. If there are any, R chooses the digits, and the unit and caveat stay.}
  \item{unit, spread, caveat}{Whether to add the unit, the SE and interval, and the caveat.}
}
\value{
A number, string, logical or list, with the attributes \code{unit}, \code{se}, \code{low}, \code{high},
\code{description}, \code{flags} and \code{run}. A null is \code{NA}. Arithmetic gives a plain number, with no unit, rounding or caveat.
Use \code{as.numeric} to get that plain number, for example as a key or for another package.
}
\examples{
dir <- pecten_init("surfclam-2013", tempfile())
pecten_run(dir)
biomass <- pecten_value("biomass", dir)
paste("The biomass was", biomass)
format(biomass, spread = TRUE)
biomass / 2
}
