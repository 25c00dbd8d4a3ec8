/* The Rust library registers its own routines. */
void R_init_cashfloor_extendr(void *dll);

void R_init_cashfloor(void *dll) { R_init_cashfloor_extendr(dll); }
