#pragma once
#ifndef KNOB
#define KNOB(n, d) inline const double n = (d)
#endif
