const cashkit = require("cashkit");

function gross(net, rate) {
  const tax = cashkit.percentRounded(rate, net);
  return net + tax;
}

function fee(total) {
  const due = cashkit.percentRounded(3, total);
  return cashkit.clamp(5, 40, due);
}

module.exports = { gross, fee };
