# Turns findings and flags into R conditions.

fail <- function(code, ...) {
  stop(new_condition("pecten_error", "error", paste0("[", code, "] ", ...), code))
}

new_condition <- function(class, base, message, code, subject = NA_character_, ...) {
  fields <- list(message = message, call = NULL, code = code, subject = subject, ...)
  structure(fields, class = c(class, "pecten_condition", base, "condition"))
}

# Gives "[survey.single-tow[1999]]", or "" if there is no code.
code_label <- function(code, subject) {
  ifelse(is.na(code), "", paste0("[", code, enclose("[", subject, "]"), "] "))
}

findings_frame <- function(diagnostics) {
  findings <- as_frame(
    diagnostics,
    severity = "character", code = "character", subject = "character",
    summary = "character", detail = "character", address = "character", accepted = "character"
  )
  findings$at <- places(diagnostics)
  findings
}

# Raises a warning for each warning of a command, and then one error if the command failed.
signal_findings <- function(reply) {
  findings <- findings_frame(reply$json[["diagnostics"]])
  messages <- paste0(
    code_label(findings$code, findings$subject), findings$summary,
    enclose(" (", ifelse(is.na(findings$address), findings$at, NA), ")"), # a stage's summary has its place
    enclose("\n", findings$detail, "")
  )
  for (i in which(findings$severity == "warning")) {
    class <- c(if (findings$code[i] %in% "run.failed") "pecten_flag", "pecten_warning") # it flags all of the run
    warning(new_condition(class, "warning", messages[i], findings$code[i], findings$subject[i]))
  }
  errors <- which(findings$severity != "warning")
  if (length(errors) > 0) {
    first <- findings[errors[1], ]
    text <- paste(messages[errors], collapse = "\n\n")
    stop(new_condition("pecten_error", "error", text, first$code, first$subject, findings = findings))
  }
  if (reply$status != 0 || is.null(reply$json)) {
    fail("r.no-answer", "Pecten ended with exit code ", reply$status, " and gave no result.\n", reply$stderr)
  }
}

# R does not notice Ctrl-C while it waits for a program. An error would let a loop with try() go on.
pass_on_interrupt <- function() {
  signalCondition(structure(list(message = "Pecten was interrupted."), class = c("interrupt", "condition")))
  message("Interrupted. The stages that finished are cached.")
  invokeRestart("abort")
}

flags_frame <- function(flags) {
  frame <- as_frame(
    flags,
    from = "character", text = "character", code = "character", subject = "character", simulated = "logical"
  )
  frame$simulated <- frame$simulated %in% TRUE
  frame
}

# Raises a warning for each flag of `what`, and returns the flags as a data frame.
warn_of_flags <- function(flags, what) {
  flags <- flags_frame(flags)
  messages <- paste0(code_label(flags$code, flags$subject), what, " depends on ", flags$from, ": ", flags$text)
  for (i in seq_len(nrow(flags))) {
    warn_of_flag(messages[i], flags$code[i], flags$subject[i], flags$simulated[i])
  }
  flags
}

warn_of_flag <- function(message, code = NA_character_, subject = NA_character_, simulated = FALSE) {
  class <- c(if (simulated) "pecten_simulated", "pecten_flag", "pecten_warning")
  warning(new_condition(class, "warning", message, code, subject))
}
