/* A machine of random make, as an accelerometer feels it. */
#pragma once

#include "base/random.h"
#include "diagnosis/diagnosis.h"

#define RIG_RATE_HZ 25781.25
#define RIG_BANDWIDTH_HZ 10000.0

enum nuisance {
	TONES = 1 << 0,     /* of the shaft, a gear mesh with sidebands, and the mains */
	KNOCKING = 1 << 1,  /* an impact in each turn */
	BUZZING = 1 << 2,   /* impacts at twice the mains frequency */
	MESHING = 1 << 3,   /* an impact for each tooth */
	NEIGHBOUR = 1 << 4, /* another shaft knocks, at a third of the outer race's order */
};

struct rig {
	struct random random;
	struct machine machine; /* what the diagnosis is told */
	double shaft_hz;
	double stated_share; /* of the true speed, that the diagnosis is told */
	double sweep_per_s;  /* the share by which the speed rises. Tones do not follow. */
	double slip;         /* of the faults' rates */
	double jitter;       /* of the time between two of their impacts */
	double ringing_hz;
	double mains_hz;
	int teeth;
	double noise_g;
	double imbalance_g;          /* where there are no TONES */
	double fault_g[FAULT_COUNT]; /* of the impacts */
	unsigned nuisances;
};

/* Healthy, at 600 to 3600 rpm. */
struct rig rig_random(uint64_t seed);

/* The same with a 6205 at exactly 1800 rpm, without slip. */
struct rig rig_plain(void);

struct diagnosis *rig_diagnosis(const struct rig *rig);
void rig_run(struct rig *rig, struct diagnosis *diagnosis, double turns);

/* Of a recording of that length. */
struct vibmon_diagnosis rig_verdict(struct rig *rig, double turns);
