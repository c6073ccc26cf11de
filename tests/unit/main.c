#include <stdlib.h>

#include "suite.h"

int main(void)
{
	/* Check's own limit of 4 s would time the tests. Meson's limit still catches a hang. */
	setenv("CK_DEFAULT_TIMEOUT", "0", 0);

	SRunner *runner = srunner_create(test_suite());

	srunner_run_all(runner, CK_ENV);

	int ran = srunner_ntests_run(runner);
	int failed = srunner_ntests_failed(runner);

	srunner_free(runner);
	return ran > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
