package e2e

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// goList takes folders. For a pattern of import paths, go would fetch every module in go.mod to look in it.
func goList(t *testing.T, args ...string) []string {
	t.Helper()
	var complaint strings.Builder
	list := exec.Command("go", append([]string{"list"}, args...)...)
	list.Stderr = &complaint
	output, err := list.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", list, err, &complaint)
	}
	return strings.Fields(strings.ReplaceAll(string(output), "displayd/internal/", ""))
}

func TestArchitectureNamesEveryPackage(t *testing.T) {
	page, err := os.ReadFile("../../docs/architecture.md")
	must(t, err)
	for _, name := range goList(t, "-find", "../../internal/...") {
		if !strings.Contains(string(page), "`"+name+"`") {
			t.Errorf("docs/architecture.md does not name %s", name)
		}
	}
}

func TestTheClientLeavesTheDaemonsCodeOut(t *testing.T) {
	imported := " " + strings.Join(goList(t, "-deps", "../../internal/dbusapi/dbusclient"), " ") + " "
	mustContain(t, imported, " wire ")
	for _, name := range []string{"inventory", "config", "probe", "kernel/devicetree"} {
		if strings.Contains(imported, " "+name+" ") {
			t.Errorf("the D-Bus client imports %s", name)
		}
	}
}
