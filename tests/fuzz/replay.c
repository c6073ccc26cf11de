/* Stands in for libFuzzer in an ordinary build: runs a target once on each file that is named. */
#include <sys/stat.h>

#include "fuzz.h"

static void replay(const char *path)
{
	FILE *file = fopen(path, "rb");
	struct stat status;

	REQUIRE(file && fstat(fileno(file), &status) == 0);

	size_t size = (size_t)status.st_size;
	uint8_t *data = malloc(size ? size : 1);

	REQUIRE(data && fread(data, 1, size, file) == size);
	fclose(file);
	printf("%s\n", path);
	LLVMFuzzerTestOneInput(data, size);
	free(data);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++)
		replay(argv[i]);
	return argc > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
