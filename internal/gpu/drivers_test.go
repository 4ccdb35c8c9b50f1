package gpu

import "testing"

func TestEveryRuleParses(t *testing.T) {
	if all, err := parseRules(driversText); err != nil || len(all) == 0 {
		t.Fatalf("%d rules: %v", len(all), err)
	}
}
