#pragma once

#include "parse.h"

enum byte_area {
	BYTES_ANALOG,
	BYTES_DIGITAL
};
enum byte_packing {
	HIGH_FIRST,
	LOW_FIRST,
	BYTE_PER_WORD
};

struct options {
	const char *socket_path; /* NULL on Modbus */
	double port;
	double cycle_us;
	double round_trip;
	double pace;
	double batch; /* 0: the link chooses */
	double settle_s;
	double nettime_us;
	double watchdog_ms;
	double byte_area;
	double byte_packing;
	double queue_s;
	bool lock_step;
	bool no_acknowledge;
	bool help;
};

extern const char usage[];

/* Returns the index of the first argument that is no option. */
MUST_CHECK int options_parse(struct options *options, int argc, char **argv);
