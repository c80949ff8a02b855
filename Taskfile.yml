# go run github.com/go-task/task/v3/cmd/task@v3.54.0 --list
version: "3"

tasks:
  build:
    desc: Build ./pecten
    cmds:
      - go build -o pecten{{exeExt}} ./cmd/pecten

  test:
    desc: Run the tests
    cmds:
      - go test ./...

  race:
    desc: Run the engine's tests under the race detector
    cmds:
      - go test -race ./pipeline ./hcl ./runner ./catalog ./internal/language/... ./internal/engine/... ./internal/audit/... ./internal/report
      - go test -race ./cmd/pecten -run 'TestScript/(audit|cache|command|damage|failure|results)$|TestInterrupt|TestSlurmEndings'

  lint:
    desc: Run go vet and golangci-lint, and check the formatting and the style
    cmds:
      - go vet ./...
      - GOOS=windows go vet ./...
      - go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0 run
      - go run ./internal/dev/style .
      - go mod tidy -diff

  compat:
    desc: Check that everything in each release still works. Names after -- choose parts
    cmds:
      - go run ./internal/dev/compat {{.CLI_ARGS}}

  docs:
    desc: Write the generated parts of the manual again
    cmds:
      - go test ./stages -run IsCurrent -update

  bench:
    desc: Time Pecten, beside the peers in ../shared/peers where they can run. Names after -- choose rows
    cmds:
      - go run ./internal/dev/bench {{.CLI_ARGS}}

  study:
    desc: Run the simulation studies at their full size
    env:
      PECTEN_STUDY: "1"
    cmds:
      - go test -p 1 -v -timeout 60m -run Study ./...

  study:efficiency:
    desc: Run the 200-replicate study of dredge efficiency
    env:
      PECTEN_STUDY: "1"
    cmds:
      - go test -v -timeout 60m -run Study ./stages/efficiency

  fuzz:
    desc: Fuzz each reader for half a minute
    cmds:
      - for:
          - ./pipeline -fuzz .
          - ./internal/files/tabular -fuzz Read
          - ./internal/files/tabular -fuzz Settings
          - ./internal/files/rdata -fuzz .
          - ./internal/files/shapes -fuzz .
          - ./internal/language -fuzz .
          - ./internal/engine/store -fuzz .
        cmd: go test {{.ITEM}} -run '^$' -fuzztime 30s -fuzzminimizetime 10x

  dist:
    desc: Make the archives of a release, in dist/. Names after -- choose platforms, such as windows/amd64
    cmds:
      - go run ./internal/dev/dist {{.CLI_ARGS}}

  dist:check:
    desc: Check that two clones of the last commit give the same archives, and that those are sound
    cmds:
      - bash .ci/dist
