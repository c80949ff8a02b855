\name{pecten_figure}
\alias{pecten_figure}
\alias{pecten_figures}
\alias{print.pecten_figure}
\alias{[.pecten_figure}
\title{Include a Figure in a Document}
\description{
\code{pecten_figure} draws a figure of a run's report. As the result of a knitr chunk, it is included in the document.
In a loop, \code{print} it in a chunk with the option \code{results = "asis"}.
Each flag raises a \link[=pecten-package]{warning}. \code{pecten_figures} lists the figures.
}
\usage{
pecten_figure(address, dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"),
  part = NULL, format = "png")
pecten_figures(dir = getOption("pecten.dir", "."),
  run = getOption("pecten.run"), catalog = getOption("pecten.catalog"))
}
\arguments{
  \item{address}{The figure's address, such as \code{"stage.whole.biomass"} or \code{"figure.landings"}.}
  \item{dir}{The pipeline's folder.}
  \item{run}{A run's ID or label, \code{"previous"}, or a result of \code{pecten_run}. \code{NULL} is the latest run.}
  \item{catalog}{The catalog's folder. \code{NULL} is \file{.pecten} in \code{dir}.}
  \item{part}{The parts to take of a figure that is split into several pictures. \code{NULL} takes all.}
  \item{format}{\code{"png"}, which works in every document, or \code{"svg"}, which is best kept for HTML.}
}
\value{
The path of a temporary file for each picture, with the attributes \code{part}, \code{title}, \code{caption},
\code{flags} and \code{run}. Use \code{file.copy} to keep one.

\code{pecten_figures} gives a data frame with a row for each picture, and the columns \code{address}, \code{part},
\code{title} and \code{caption}.
}
\examples{
dir <- pecten_init("meat-weight", tempfile())
pecten_run(dir)
figures <- pecten_figures(dir)
pecten_figure(figures$address[1], dir)
}
