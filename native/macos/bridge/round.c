#include "round.h"
#include "frameworks.h"

#define DEADLINE_MS 1000
#define PATIENCE_MS 3000

static void end_after(int64_t milliseconds, Round *round, void (*on_deadline)(Round *round)) {
  uint64_t serial = round->serial;
  after(milliseconds, ^{
    POOL;
    if (round->serial != serial) return;
    if (round->patient && !round->overran) {
      round->overran = true;
      end_after(PATIENCE_MS, round, on_deadline);
    } else {
      on_deadline(round);
    }
  });
}

uint64_t begin_round(Round *round, unsigned questions, void (*on_deadline)(Round *round)) {
  static uint64_t serials;
  round->again = round->serial != 0;
  if (round->again) return 0;
  round->missing = questions;
  round->overran = false;
  round->serial = ++serials;
  end_after(DEADLINE_MS, round, on_deadline);
  return round->serial;
}

bool accept_answer(Round *round, uint64_t serial, unsigned question) {
  round->late &= ~question;
  if (round->serial != serial) {
    round->patient = true;
    return false;
  }
  round->missing &= ~question;
  return true;
}

bool is_complete(const Round *round, unsigned optional) {
  return (round->missing & ~(round->late & optional)) == 0;
}

bool end_round(Round *round) {
  round->serial = 0;
  round->late = round->missing;
  round->patient = round->overran && !round->missing;
  return round->again;
}
