\name{pecten_run}
\alias{pecten_run}
\alias{pecten_init}
\alias{pecten_runs}
\alias{print.pecten_run}
\title{Run a Pipeline}
\description{
\code{pecten_run} runs what has changed, and writes the results folder. It prints no progress. Each finding that is not
accepted becomes a \link[=pecten-package]{condition}, and a run that fails is an error.

\code{pecten_runs} lists the recorded runs. \code{pecten_init} copies an example into a new folder.
}
\usage{
pecten_run(dir = getOption("pecten.dir", "."), vars = list(), ...,
  catalog = getOption("pecten.catalog"))
pecten_runs(dir = getOption("pecten.dir", "."), catalog = getOption("pecten.catalog"))
pecten_init(example, dir)
}
\arguments{
  \item{dir}{The pipeline's folder.}
  \item{vars}{A named list of values for the pipeline's variables.}
  \item{\dots}{Other flags of \command{pecten run}, with \code{_} for \code{-}, such as \code{label = "base"},
    \code{strict = TRUE} or \code{target = c("biomass", "f")}. \code{vars} wins over \code{var_file}.}
  \item{catalog}{The catalog's folder. \code{NULL} is \file{.pecten} in \code{dir}.}
  \item{example}{The name of an example, such as \code{"scallop-2014"}.}
}
\details{
In \code{vars}, numbers keep every digit and text is taken literally. A factor gives its labels, and \code{NULL} gives
null. A vector or a list with names is a map. Without names it is a list, but a vector of one element is that element:
use \code{as.list(x)} for a list of any length. \code{NA}, \code{NaN}, \code{Inf}, dates, matrices and data frames are errors.
}
\value{
\code{pecten_run} gives a list with \code{run} (the ID), \code{outputs} (the names of those that are not tables), and the data frames \code{stages}
and \code{findings}. An accepted finding has its reason in the column \code{accepted}.

\code{pecten_runs} gives a data frame, newest first, with the columns \code{run}, \code{label}, \code{started} (in UTC),
\code{seconds}, \code{outcome}, \code{strict}, \code{pipeline}, \code{folder}, \code{user}, \code{host},
\code{commit} and \code{uncommitted}. What is unknown is \code{NA}.

\code{pecten_init} gives \code{dir}, invisibly.
}
\examples{
dir <- pecten_init("scallop-2014", tempfile())
pecten_run(dir, vars = list(m_ma = 0.25), target = "biomass", label = "high-m")
pecten_runs(dir)
}
