library(testthat)
library(pecten)

test_check("pecten")
