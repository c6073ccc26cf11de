#include "rig.h"

#include <complex.h>

#define BLOCK 512
#define MAX_TONES 32
#define MAX_TRAINS 8
#define DAMPING 0.05
#define NUISANCE_G 0.5

struct tone {
	double complex phasor;
	double complex step;
};

/* Impacts, `order` in each turn, that are strongest `load_order` times in each. */
struct train {
	double order;
	double strength_g;
	double jitter;
	double load_order;
	double next_turn;
};

struct sources {
	struct tone tones[MAX_TONES];
	size_t tone_count;
	struct train trains[MAX_TRAINS];
	size_t train_count;
	double turn;
	double complex ring;
};

static double between(struct rig *rig, double low, double high)
{
	return low + (high - low) * random_uniform(&rig->random);
}

struct rig rig_random(uint64_t seed)
{
	struct rig rig = { .random = { seed }, .noise_g = 0.05, .imbalance_g = 0.02 };
	int elements = 7 + (int)random_below(&rig.random, 12);
	double diameter = between(&rig, 0.45, 0.75) * sin(M_PI / elements);

	rig.machine.bearing = bearing_from_geometry(elements, diameter, 1, between(&rig, 0, 30));
	rig.shaft_hz = between(&rig, 10, 60);
	rig.stated_share = between(&rig, 0.985, 1.015);
	rig.slip = between(&rig, -0.015, 0.01);
	rig.jitter = between(&rig, 0.002, 0.01);
	rig.ringing_hz = between(&rig, 2000, 8000);
	rig.mains_hz = random_below(&rig.random, 2) ? 50 : 60;
	rig.teeth = 17 + (int)random_below(&rig.random, 30);
	return rig;
}

struct rig rig_plain(void)
{
	struct rig rig = rig_random(1);

	rig.machine.bearing = bearing_from_geometry(9, 7.94, 39.04, 0);
	rig.shaft_hz = 30;
	rig.stated_share = 1;
	rig.slip = 0;
	rig.jitter = 0.002;
	rig.ringing_hz = 4000;
	return rig;
}

static void add_tone(struct rig *rig, struct sources *sources, double hz, double peak_g)
{
	if (hz > RIG_BANDWIDTH_HZ)
		return;
	sources->tones[sources->tone_count++] = (struct tone){
		peak_g * between(rig, 0.5, 1) * cexp(I * between(rig, 0, 2 * M_PI)),
		cexp(2 * M_PI * I * hz / RIG_RATE_HZ),
	};
}

static void add_tones(struct rig *rig, struct sources *sources)
{
	for (int harmonic = 1; harmonic <= 10; harmonic++)
		add_tone(rig, sources, harmonic * rig->shaft_hz, 1.0 / harmonic);
	for (int harmonic = 1; harmonic <= 3; harmonic++)
		for (int side = -2; side <= 2; side++)
			add_tone(rig, sources, (harmonic * rig->teeth + side) * rig->shaft_hz,
				 side == 0 ? 1 : 0.3);
	for (int harmonic = 1; harmonic <= 5; harmonic++)
		add_tone(rig, sources, harmonic * rig->mains_hz, 0.3);
}

static void add_train(struct sources *sources, bool is_there, struct train train)
{
	if (is_there)
		sources->trains[sources->train_count++] = train;
}

/* The physics is spelled out here, and not taken from the library. */
static void add_trains(const struct rig *rig, struct sources *sources)
{
	const struct bearing *bearing = &rig->machine.bearing;
	const struct train faults[FAULT_COUNT] = {
		[VIBMON_FAULT_OUTER] = { bearing->outer_order },
		[VIBMON_FAULT_INNER] = { bearing->inner_order, .load_order = 1 },
		[VIBMON_FAULT_BALL] = { 2 * bearing->ball_spin_order,
					.load_order = bearing->cage_order * (1 + rig->slip) },
		[VIBMON_FAULT_CAGE] = { bearing->cage_order },
	};

	for (size_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		add_train(sources, rig->fault_g[fault] > 0,
			  (struct train){ faults[fault].order * (1 + rig->slip),
					  rig->fault_g[fault], rig->jitter,
					  faults[fault].load_order });
	add_train(sources, rig->nuisances & KNOCKING, (struct train){ 1, NUISANCE_G });
	add_train(sources, rig->nuisances & BUZZING,
		  (struct train){ 2 * rig->mains_hz / rig->shaft_hz, NUISANCE_G });
	add_train(sources, rig->nuisances & MESHING,
		  (struct train){ rig->teeth, NUISANCE_G, .load_order = 1 });
	add_train(sources, rig->nuisances & NEIGHBOUR,
		  (struct train){ bearing->outer_order / 3, NUISANCE_G });
}

static float next_sample(struct rig *rig, struct sources *sources, double complex pole,
			 double complex decay)
{
	double turn_step = rig->shaft_hz / RIG_RATE_HZ;
	double sample_g = rig->noise_g * sqrt(6) * (between(rig, 0, 1) - between(rig, 0, 1));

	sources->turn += turn_step;
	sources->ring = fabs(creal(sources->ring)) + fabs(cimag(sources->ring)) > 1e-9
				? sources->ring * decay
				: 0;
	for (size_t i = 0; i < sources->train_count; i++) {
		struct train *train = &sources->trains[i];

		if (sources->turn < train->next_turn)
			continue;

		double load = 0.55 + 0.45 * cos(2 * M_PI * train->load_order * sources->turn);
		double samples_ago = (sources->turn - train->next_turn) / turn_step;

		sources->ring += train->strength_g * load * cexp(pole * samples_ago);
		train->next_turn +=
			(1 + train->jitter * random_gaussian(&rig->random)) / train->order;
	}
	for (size_t i = 0; i < sources->tone_count; i++) {
		sources->tones[i].phasor *= sources->tones[i].step;
		sample_g += creal(sources->tones[i].phasor);
	}
	return (float)(sample_g + cimag(sources->ring));
}

struct diagnosis *rig_diagnosis(const struct rig *rig)
{
	struct diagnosis *diagnosis = NULL;

	if (diagnosis_new(&rig->machine, RIG_RATE_HZ, RIG_BANDWIDTH_HZ, &diagnosis) < 0)
		abort();
	return diagnosis;
}

void rig_run(struct rig *rig, struct diagnosis *diagnosis, double turns)
{
	double complex pole = 2 * M_PI * rig->ringing_hz / RIG_RATE_HZ * (I - DAMPING);
	double complex decay = cexp(pole);
	struct sources sources = { 0 };

	add_trains(rig, &sources);
	if (rig->nuisances & TONES)
		add_tones(rig, &sources);
	else if (rig->sweep_per_s == 0)
		add_tone(rig, &sources, rig->shaft_hz, rig->imbalance_g);

	while (sources.turn < turns) {
		float samples_g[BLOCK];

		for (size_t i = 0; i < BLOCK; i++)
			samples_g[i] = next_sample(rig, &sources, pole, decay);
		diagnosis_feed(diagnosis, samples_g, BLOCK, rig->shaft_hz * rig->stated_share, 0);
		rig->shaft_hz *= 1 + rig->sweep_per_s * BLOCK / RIG_RATE_HZ;
	}
}

struct vibmon_diagnosis rig_verdict(struct rig *rig, double turns)
{
	struct diagnosis *diagnosis = rig_diagnosis(rig);

	rig_run(rig, diagnosis, turns);
	diagnosis_finish(diagnosis);

	struct vibmon_diagnosis verdict = *diagnosis_result(diagnosis);

	diagnosis_free(diagnosis);
	return verdict;
}
