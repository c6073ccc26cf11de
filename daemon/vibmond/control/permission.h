#pragma once

/*
 * Opens a file to its owner and the group vibmon. Without that group, or if this user may not give
 * files to it, the file stays the owner's alone.
 */
int permit_service_group(const char *path);
