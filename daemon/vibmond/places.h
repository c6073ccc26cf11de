#pragma once

/* What the daemon is called and where it keeps things. The paths are absolute. */
struct places {
	const char *instance;
	const char *socket_path;
	const char *state_folder;
	const char *capture_folder;
};
