version: "2"
run:
  allow-parallel-runners: true
  build-tags: [wine]
linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    errcheck:
      # Printing to a terminal or a buffer has no useful failure.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^pipeline\.(Invalidf|Failf|Env\.(Warnf|Flagf))$
          msg: these are for outside kinds; give the finding a code (see CONTRIBUTING.md)
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: indent-error-flow
        - name: unreachable-code
        - name: var-naming
    # Data flows one way: hcl, runner, catalog, then audit and report.
    depguard:
      rules:
        pipeline:
          files:
            - "${base-path}/pipeline/*.go"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten, desc: pipeline imports none of our packages}
        stages:
          files:
            - "${base-path}/stages/**"
            - "${base-path}/internal/schema/**"
            - "${base-path}/internal/files/**"
            - "${base-path}/internal/tableop/**"
            - "${base-path}/internal/unit/**"
            - "${base-path}/internal/number/**"
            - "${base-path}/internal/words/**"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/hcl, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/runner, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/catalog, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/internal/engine, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/internal/language, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/internal/audit, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/internal/report, desc: a stage knows no engine}
            - {pkg: github.com/pecten-engine/pecten/internal/cli, desc: a stage knows no engine}
            - {pkg: github.com/zclconf/go-cty, desc: a stage sees plain Go values}
        numeric:
          files:
            - "${base-path}/stages/internal/numeric/**"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/stages/stock, desc: the numerics know no fisheries}
            - {pkg: github.com/pecten-engine/pecten/stages/harvest, desc: the numerics know no fisheries}
            - {pkg: github.com/pecten-engine/pecten/stages/growth, desc: the numerics know no fisheries}
            - {pkg: github.com/pecten-engine/pecten/stages/internal/population, desc: the numerics know no fisheries}
            - {pkg: github.com/pecten-engine/pecten/stages/internal/fit, desc: the numerics know no fisheries}
        engine:
          files:
            - "${base-path}/hcl/**"
            - "${base-path}/runner/**"
            - "${base-path}/catalog/**"
            - "${base-path}/internal/**"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/stages, desc: the engine knows no fisheries}
        readers:
          files:
            - "${base-path}/internal/**"
            - "!${base-path}/internal/files/**"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/internal/files/lowestoft, desc: the engine knows no fisheries}
            - {pkg: github.com/pecten-engine/pecten/internal/files/synthesis, desc: the engine knows no fisheries}
        below-audit:
          files:
            - "${base-path}/hcl/**"
            - "${base-path}/runner/**"
            - "${base-path}/catalog/**"
            - "${base-path}/internal/engine/**"
            - "${base-path}/internal/language/**"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/internal/audit, desc: data flows one way}
            - {pkg: github.com/pecten-engine/pecten/internal/report, desc: data flows one way}
            - {pkg: github.com/pecten-engine/pecten/internal/cli, desc: data flows one way}
        language:
          files:
            - "${base-path}/hcl/**"
            - "${base-path}/internal/language/**"
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/runner, desc: data flows one way}
            - {pkg: github.com/pecten-engine/pecten/catalog, desc: data flows one way}
            - {pkg: github.com/pecten-engine/pecten/internal/engine/store, desc: data flows one way}
            - {pkg: github.com/pecten-engine/pecten/internal/engine/schedule, desc: data flows one way}
        scheduler:
          files:
            - "${base-path}/catalog/**"
            - "${base-path}/internal/engine/**"
            - "!${base-path}/internal/engine/slurm/**" # a job loads the pipeline again
            - "!$test"
          deny:
            - {pkg: github.com/pecten-engine/pecten/hcl, desc: these see only a graph}
            - {pkg: github.com/pecten-engine/pecten/internal/language, desc: these see only a graph}
            - {pkg: github.com/pecten-engine/pecten/runner, desc: data flows one way}
        arrow:
          files: ["!${base-path}/pipeline/*.go", "!${base-path}/internal/engine/store/**", "!${base-path}/internal/files/**"]
          deny:
            - {pkg: github.com/apache/arrow, desc: "Arrow stays inside pipeline, the store and the readers"}
  exclusions:
    rules:
      - {linters: [forbidigo], path: '_test\.go$|^internal/dev/toy/|^pipeline/'}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
