#!/bin/sh
# A waybar module: the number of monitors, with their names and any warnings as its tooltip.
# It needs jq. In waybar's config, with "#custom-displayd.warning" for its style:
#
#   "custom/displayd": { "exec": "~/bin/waybar.sh", "return-type": "json", "restart-interval": 5 }

# A tooltip is markup, so @html keeps a monitor's name as text.
displayd watch --initial --json | jq --null-input --compact-output --unbuffered '
	foreach (inputs | select(.event == "settled" or .event == "diagnosis")) as $event (
		{monitors: [], findings: []};
		.monitors = ($event.monitors // .monitors) | .findings = ($event.findings // .findings);
		(.findings | map(select(.severity != "info"))) as $warnings | {
			text: ("🖵 \(.monitors | length)" + if $warnings == [] then "" else " !" end),
			class: (if $warnings == [] then "ok" else "warning" end),
			tooltip: ([(.monitors[] | "\(.name): \(.label)"), ($warnings[] | "\(.message) \(.advice)")] | join("\n") | @html)
		}
	)'
