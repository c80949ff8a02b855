\name{pecten-package}
\alias{pecten-package}
\alias{pecten}
\title{Run and Read Pecten Stock Assessments}
\docType{package}
\description{
Runs a pipeline with \code{\link{pecten_run}}, and reads a recorded run with \code{\link{pecten_value}},
\code{\link{pecten_table}}, \code{\link{pecten_figure}} and the \link[=pecten_why]{audit functions}.
The example report is \code{system.file("report.Rmd", package = "pecten")}.
}
\section{The program}{
The package calls the program \command{pecten}. It takes the path in the option \code{pecten.binary}, or else that in
the environment variable \env{PECTEN_BINARY}, or else it searches the \env{PATH}. Your text never passes through a shell.
}
\section{Options}{
\code{pecten.dir}, \code{pecten.run} and \code{pecten.catalog} are the defaults of the arguments \code{dir}, \code{run}
and \code{catalog}. Set \code{pecten.run} at the top of a report, so that all its numbers come from one run,
and restore it at the end.
}
\section{Conditions}{
Each condition has the fields \code{code} and \code{subject}, which are \code{NA} if there is none. Test these, because
the wording may change.
\describe{
  \item{\code{pecten_error}}{A command failed. If it had several errors, the code is that of the first, and the field
    \code{findings} is a data frame of them all.}
  \item{\code{pecten_warning}}{A finding that is not accepted, or a flag.}
  \item{\code{pecten_flag}}{A warning that the number, table or figure that you read is flagged.}
  \item{\code{pecten_simulated}}{A flag for simulated data. It has no code.}
}
\command{pecten explain} explains each code, except for the package's own three:
\describe{
  \item{\code{r.binary-missing}}{The program was not found. Set the option \code{pecten.binary}.}
  \item{\code{r.binary-too-old}}{The program is older than this package needs. Use a later one.}
  \item{\code{r.no-answer}}{The program is not Pecten, could not start, or was killed. The message has what it printed.}
}
}
