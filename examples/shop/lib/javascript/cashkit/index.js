// Another team's library. Amounts are whole cents.

exports.percent = (rate, cents) => Math.floor((cents * rate) / 100);
exports.percentRounded = (rate, cents) => Math.floor((cents * rate + 50) / 100);
exports.clamp = (low, high, cents) => Math.max(low, Math.min(cents, high));
