enum { LEVEL_TOP = 36 };
