export const DAY = 86_400_000;

// The proleptic Gregorian calendar, in whole numbers. Years are counted from March, so that a leap
// day ends its year, and from long before the earliest `Date`, so that no number is negative.

const YEAR_SHIFT = 400_000;
const DAYS_PER_400_YEARS = 146_097;
const DAY_SHIFT = (YEAR_SHIFT / 400) * DAYS_PER_400_YEARS + 719_468;

function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/**
 * Milliseconds since 1970 for a time in UTC, or `NaN` if there is no such time. `Date.UTC` is
 * several times slower, takes 30 February, and reads the years 0 to 99 as 19xx.
 */
export function timeAt(
  year: number,
  month: number,
  day: number,
  hours: number,
  minutes: number,
  seconds: number,
  milliseconds: number,
): number {
  if (month < 1 || month > 12 || day < 1 || hours > 23 || minutes > 59 || seconds > 59) return NaN;
  if (year <= -YEAR_SHIFT || (day > 28 && day > daysInMonth(year, month))) return NaN;
  const years = (month > 2 ? year : year - 1) + YEAR_SHIFT;
  const centuries = (years / 100) | 0;
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  const days = years * 365 + (years >> 2) - centuries + (centuries >> 2) + dayOfYear - DAY_SHIFT;
  return days * DAY + (((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds);
}

/** The date that is so many days after 1970-01-01. */
export function calendarDate(days: number): { year: number; month: number; day: number } {
  // In quarters of a day, a century and a year each have a whole length.
  const quarters = 4 * (days + DAY_SHIFT) + 3;
  const centuries = (quarters / DAYS_PER_400_YEARS) | 0;
  const ofCentury = (quarters - centuries * DAYS_PER_400_YEARS) | 3;
  const years = (ofCentury / 1461) | 0;
  const dayOfYear = (ofCentury - years * 1461) >> 2;
  const fromMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const isEarly = fromMarch > 9;
  return {
    year: centuries * 100 + years - YEAR_SHIFT + (isEarly ? 1 : 0),
    month: fromMarch + (isEarly ? -9 : 3),
    day: dayOfYear - (((153 * fromMarch + 2) / 5) | 0) + 1,
  };
}
