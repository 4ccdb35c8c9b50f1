package quirk

// models holds the facts of Linux 7.3's tables in drm_edid.c and drm_displayid.c. To add a model, add a row.
var models = [...]struct {
	manufacturer string
	first, last  int    // product codes
	name         string // must match too, where there is one
	quirks       Set
}{
	{"ACR", 0xad46, 0xad46, "", PreferLarge60},                // Acer AL1706
	{"API", 0x7602, 0x7602, "", PreferLarge60},                // Acer F51
	{"EPI", 0x2028, 0x2028, "", PreferLarge60},                // Envision EN2028
	{"MAX", 0x05ec, 0x05ec, "", PreferLarge60},                // Belinea 10 15 55
	{"MAX", 0x077e, 0x077e, "", PreferLarge60},                // Belinea 10 15 55
	{"SAM", 0x0254, 0x0254, "", PreferLarge60},                // Samsung SyncMaster 225BW and 226BW
	{"SAM", 0x027e, 0x027e, "", PreferLarge60},                // Samsung SyncMaster 225BW and 226BW
	{"MED", 0x07b8, 0x07b8, "", PreferLarge75},                // Medion MD 30217 PG
	{"FCM", 0x3520, 0x3520, "", PreferLarge75 | DetailedInCM}, // Funai PM36B
	{"EPI", 0xe780, 0xe780, "", ClockTooHigh},                 // Envision EN-7100e
	{"LPL", 0x0000, 0x0000, "", DetailedUseMaximumSize},       // LG Philips LP154W01-A5
	{"LPL", 0x2a00, 0x2a00, "", DetailedUseMaximumSize},       // LG Philips LP154W01-A5
	{"SAM", 0x021d, 0x021d, "", DetailedSyncPositive},         // Samsung SyncMaster 205BW
	{"VSC", 0x139c, 0x139c, "", ForceReducedBlanking},         // ViewSonic VA2026w
	{"AEO", 0x0000, 0x0000, "", Force6BPC},
	{"BOE", 0x0771, 0x0771, "", Force6BPC},
	{"BOE", 0x078b, 0x078b, "", Force6BPC},   // in the HP Pavilion 15-n233sl
	{"CPT", 0x17df, 0x17df, "", Force6BPC},   // in the Asus UX303LA
	{"SDC", 0x3652, 0x3652, "", Force6BPC},   // in the Lenovo B50-80
	{"SDC", 0x4852, 0x4852, "", Force6BPC},   // in the Lenovo G50
	{"SHP", 0x154c, 0x154c, "", Force6BPC},   // Sharp LQ116M1JW10
	{"BNQ", 0x78d6, 0x78d6, "", Force8BPC},   // BenQ GW2765
	{"ETR", 0x3648, 0x3648, "", Force8BPC},   // Rotel RSX-1058
	{"SEC", 0xd033, 0xd033, "", Force8BPC},   // in the Samsung NP700G7A
	{"LGD", 0x02fc, 0x02fc, "", Force10BPC},  // in the HP ZBook 17 G2
	{"SNY", 0x2541, 0x2541, "", Force12BPC},  // Sony PVM-2541A
	{"GSM", 0x5b9a, 0x5b9a, "", CapDSC15BPP}, // LG 27GN950
	{"GSM", 0x5bbf, 0x5bbf, "", CapDSC15BPP}, // LG 27GP950
	{"CSO", 0x1416, 0x1416, "MNE007ZA1-5", IgnoreDisplayIDChecksum},
	{"ACR", 0x7fce, 0x7fce, "", NonDesktop}, // Windows Mixed Reality
	{"AUS", 0xc102, 0xc102, "", NonDesktop}, // Windows Mixed Reality
	{"DEL", 0x7fce, 0x7fce, "", NonDesktop}, // Windows Mixed Reality
	{"FUJ", 0x1970, 0x1970, "", NonDesktop}, // Windows Mixed Reality
	{"LEN", 0x0408, 0x0408, "", NonDesktop}, // Windows Mixed Reality
	{"SEC", 0x144a, 0x144a, "", NonDesktop}, // Windows Mixed Reality
	{"AUO", 0x1111, 0x1111, "", NonDesktop}, // OSVR HDK
	{"SVR", 0x1019, 0x1019, "", NonDesktop}, // OSVR HDK
	{"HVR", 0xaa01, 0xaa02, "", NonDesktop}, // HTC Vive and Vive Pro
	{"OVR", 0x0001, 0x0001, "", NonDesktop}, // Oculus Rift DK1
	{"OVR", 0x0003, 0x0004, "", NonDesktop}, // Oculus Rift DK2 and CV1
	{"OVR", 0x0012, 0x0012, "", NonDesktop}, // Oculus Rift S
	{"SEN", 0x1019, 0x1019, "", NonDesktop}, // Sensics
	{"SNY", 0x0704, 0x0704, "", NonDesktop}, // PlayStation VR
	{"VLV", 0x91a8, 0x91a8, "", NonDesktop}, // Valve Index
	{"VLV", 0x91b0, 0x91bf, "", NonDesktop}, // Valve Index
}
