// Figures as people read them, the same in every locale.
const threeDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const grouped = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });

const UNITS = [
  [1e9, "s"],
  [1e6, "ms"],
  [1e3, "µs"],
] as const;

export function duration(nanoseconds: number): string {
  const unit = UNITS.find(([size]) => nanoseconds >= size);
  return unit ? `${threeDigits.format(nanoseconds / unit[0])} ${unit[1]}` : `${Math.round(nanoseconds)} ns`;
}

export function amount(value: number): string {
  return grouped.format(value);
}

export function percent(fraction: number): string {
  return fraction > 0 && fraction < 0.0005 ? "<0.1%" : `${amount(100 * fraction)}%`;
}

export function sum<T>(items: readonly T[], valueOf: (item: T) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}
