function rate(weight) {
  if (weight > 10) {
    return 4;
  }
  return 5;
}

module.exports = { rate };
