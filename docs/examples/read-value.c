#include <stdio.h>
#include <vibmon.h>

int main(void)
{
	struct vibmon *client;
	struct vibmon_point *point;

	if (vibmon_open(NULL, &client) < 0)
		return 1;
	if (vibmon_point_find(client, "motor_de.iso10816", &point) == 0)
		printf("%.2f %s\n", vibmon_point_read(point, NULL), vibmon_point_unit(point));
	vibmon_close(client);
}
