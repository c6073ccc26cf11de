#include "source/driver.h"

extern const struct source_driver file_driver;
extern const struct source_driver iio_driver;
extern const struct source_driver nva65_driver;
extern const struct source_driver iio_output_driver;
extern const struct source_driver provib_driver;
extern const struct source_driver simulator_driver;
extern const struct source_driver x20cm4800x_driver;
extern const struct source_driver x20cm4810_driver;
extern const struct source_driver x20cmr111_driver;

/* clang-format off */
const struct source_driver *const source_drivers[] = {
	&file_driver,
#ifdef HAVE_IIO
	&iio_driver,
	&iio_output_driver,
#endif
	&nva65_driver,
	&provib_driver,
	&simulator_driver,
	&x20cm4800x_driver,
	&x20cm4810_driver,
	&x20cmr111_driver,
	NULL,
};
/* clang-format on */
