/* What the directory says beyond names: a band's place in its spectrum, and the captures' folder.
 */
#include <errno.h>

#include "client.h"

int vibmon_band_read(const struct vibmon_point *point, struct vibmon_band *ret, size_t size)
{
	struct vibmon *client = point->group->client;
	struct vibmon_band band = {};
	int result = -ENXIO;

	client_enter(client);

	const struct view_group *group = point->group->bound;
	size_t index = group ? point_list_find(group->points, point) : 0;

	if (group && index < group->points->count) {
		band = view_point(group->view, group, index).band;
		result = band.spectrum >= VIBMON_SPECTRUM_ACC_RAW ? 0 : -ENODATA;
	}
	client_leave(client);
	if (result == 0)
		fill_sized(ret, size, &band, sizeof(band));
	return result;
}

int vibmon_capture_folder(struct vibmon *client, char *ret, size_t size)
{
	client_enter(client);

	const struct view *view = client->view;
	const char *folder = view_string(view, view->header.capture_folder);
	bool fits = strlen(folder) < size;

	if (fits)
		memcpy(ret, folder, strlen(folder) + 1);
	client_leave(client);
	return fits ? 0 : -ERANGE;
}
