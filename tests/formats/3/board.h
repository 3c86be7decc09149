#ifdef FAR
#define TX_POWER_DATA LEVEL_TOP
#endif
#define TX_POWER_STEPS {0, 20}
#define PA_GAIN 3
