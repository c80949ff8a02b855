\name{pecten_table}
\alias{pecten_table}
\alias{pecten_tables}
\title{Read a Table}
\description{
\code{pecten_table} reads a table of a run, with every digit. Each flag raises a \link[=pecten-package]{warning}.
\code{pecten_tables} lists the recorded tables, without the models and files.
}
\usage{
pecten_table(address, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"))
pecten_tables(dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"))
}
\arguments{
  \item{address}{A stage's result, such as \code{"stage.fit[MA].years"}, or an input, output or local that is a table.}
  \item{dir}{The pipeline's folder.}
  \item{run}{A run's ID or label, \code{"previous"}, or a result of \code{pecten_run}. \code{NULL} is the latest run.}
  \item{catalog}{The catalog's folder. \code{NULL} is \file{.pecten} in \code{dir}.}
}
\value{
A data frame whose columns are double, character or logical. A null is \code{NA}. The attributes \code{units} and
\code{descriptions} have an element for each column, \code{flags} is a data frame, and \code{run} is the run's ID. They
describe the table as it was read, and do not follow your changes to it.

\code{pecten_tables} gives a data frame with the columns \code{address} and \code{rows}.
}
\examples{
dir <- pecten_init("surfclam-2013", tempfile())
pecten_run(dir)
head(pecten_tables(dir))
years <- pecten_table("stage.fit[south prior].years", dir)
attr(years, "units")
}
