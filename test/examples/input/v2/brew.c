#include "teapot.h"

int steep_seconds(enum leaf leaf)
{
	if (leaf == BLACK)
		return 240;
	return 180;
}

int brew(struct pot *pot, enum leaf leaf)
{
	heat(pot, leaf == BLACK ? 100 : 75);
	steep(pot, steep_seconds(leaf));
	return pour(pot);
}
