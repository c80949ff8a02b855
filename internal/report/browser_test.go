package report_test

import (
	"bytes"
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/pecten-engine/pecten"
	"github.com/pecten-engine/pecten/internal/dev/toy"
)

// Every place that takes a user's text is given markup.
const hostile = `
locals { tag = "<script>document.title = 'run'</script><img src=missing.png>" }
input "catch" {
  path   = "catch.csv"
  source = "Harbour records ${local.tag}"
}
stage "toy_scale" "fit" {
  for_each = [local.tag]
  table    = input.catch
  factor   = 3
}
output "biomass" {
  value       = cell(stage.fit[local.tag].years, "catch", { year = 2013 })
  unit        = local.tag
  description = local.tag
  headline    = 1
}
text "summary" {
  title = local.tag
  body  = "It was ${output.biomass} t, or ${output.biomass / 2} a half. ${local.tag}"
}
report {
  title = local.tag
  names = { Digby = local.tag }
}
table "ports" {
  title   = local.tag
  caption = local.tag
  table   = input.catch
  column {
    name  = "port"
    label = local.tag
  }
}
figure "ports" {
  title   = local.tag
  caption = "\"><script>document.title = 'run'</script>"
  panels  = "port"
  layer {
    mark  = "bars"
    table = input.catch
    x     = "port"
    y     = "catch"
    group = "port"
  }
}
`

func writeReport(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"main.hcl": hostile, "catch.csv": "year,catch,port\n2012,10,<script>x()</script>\n2013,20,Digby\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var log bytes.Buffer
	if code := pecten.Run(t.Context(), []string{"run", dir}, &log, &log, toy.Kinds()...); code != 0 || strings.Contains(log.String(), "Warning") {
		t.Fatalf("exit %d\n%s", code, &log)
	}
	return filepath.Join(dir, "results", "report.html")
}

func TestLabelsStayText(t *testing.T) {
	page, err := os.ReadFile(writeReport(t))
	if err != nil || bytes.Contains(page, []byte("<script")) || bytes.Contains(page, []byte("<img")) || !bytes.Contains(page, []byte("&lt;script&gt;")) {
		t.Errorf("markup got into the page: %v", err)
	}
}

func openBrowser(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

func TestInBrowser(t *testing.T) {
	ctx := openBrowser(t)
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(writeReport(t))}).String()
	console, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	check(chromedp.Do(ctx, chromedp.Navigate(address)))

	for button, want := range map[string][]string{
		"#output-biomass":             {"biomass = 60", "(catch.csv, ", "Harbour records <script>"},
		".text button:nth-of-type(2)": {"The text at main.hcl", "= 30", "(catch.csv, "},
	} {
		check(chromedp.Do(ctx, chromedp.Click(chromedp.CSS(button)), chromedp.WaitVisible(chromedp.CSS(".why:popover-open"))))
		source, err := chromedp.Run(ctx, chromedp.Text(chromedp.CSS(".why:popover-open pre")))
		check(err)
		for _, text := range want {
			if !strings.Contains(source, text) {
				t.Errorf("clicking %s shows no %q:\n%s", button, text, source)
			}
		}
		check(chromedp.Do(ctx, chromedp.Click(chromedp.CSS(".why:popover-open button"))))
	}
	described, err := chromedp.Run(ctx, chromedp.Evaluate[int](`document.querySelectorAll("svg[role=img][aria-label]").length`))
	check(err)
	if described != 3 {
		t.Errorf("%d pictures have a text alternative, want two figures and the graph", described)
	}

	// A last message and a last request of our own show that all before them have been received.
	check(chromedp.Do(ctx, chromedp.Evaluate[chromedp.Void](`console.log("end")`), chromedp.Navigate(address+"?end")))
	for message, err := range console {
		check(err)
		if strings.Contains(message.Text, "end") && len(message.Text) < 8 {
			break
		}
		t.Errorf("the console says %q", message.Text)
	}
	for event, err := range requests {
		check(err)
		if event.Request.URL == address+"?end" {
			break
		}
		if event.Request.URL != address && !strings.HasPrefix(event.Request.URL, "data:") {
			t.Errorf("the page asks for %s", event.Request.URL)
		}
	}
}
