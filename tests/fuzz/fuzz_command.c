/*
 * Commands, one a line, to a monitor that runs on the simulator. The monitor lasts from input to
 * input, so a finding may need the inputs before it.
 */
#include "control/commands.h"
#include "fuzz.h"
#include "service/load.h"

static struct monitor monitor;

static void stop_monitor(void)
{
	monitor_release(&monitor);
}

static void start_monitor(void)
{
	static struct places places;
	char error[MONITOR_ERROR_SIZE + VIBMON_TEXT_SIZE];
	struct config *config;
	const char *folder = fuzz_setting("TMPDIR");

	places = (struct places){ fuzz_setting("VIBMON_INSTANCE"), "/none", folder, folder };
	REQUIRE(load_config(fuzz_setting("FUZZ_CONFIG"), &config, error) == 0);
	REQUIRE(monitor_init(&monitor, &places) == 0);
	REQUIRE(monitor_apply(&monitor, config, error) == 0);
	config_unref(config);
	atexit(stop_monitor);
}

static void run_command(const char *command)
{
	char reply[SOURCE_REPLY_SIZE] = "";
	int result = command_run(&monitor, command, -1, reply);

	fuzz_require_line(reply, sizeof(reply));
	REQUIRE(result >= 0 || reply[0] != '\0');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(free_pointer)
	char *text = (char *)fuzz_bytes(&(struct fuzz_input){ data, size }, size + 1);

	if (!monitor.segment)
		start_monitor();
	for (char *rest = text; rest;)
		run_command(strsep(&rest, "\n"));
	monitor_tick(&monitor);
	return 0;
}
