#include "source/driver.h"

extern const struct source_driver simulator_driver;

const struct source_driver *const source_drivers[] = {
	&simulator_driver,
	NULL,
};
