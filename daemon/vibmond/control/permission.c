#include "control/permission.h"

#include <errno.h>
#include <grp.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <unistd.h>

#include "segment/layout.h"

int permit_service_group(const char *path)
{
	const struct group *account = getgrnam(SERVICE_ACCOUNT);
	bool has_group = account && chown(path, (uid_t)-1, account->gr_gid) == 0;

	return chmod(path, has_group ? 0660 : 0600) < 0 ? -errno : 0;
}
