const cashkit = require("cashkit");

function reduced(price, discount) {
  const off = cashkit.percent(discount, price);
  return cashkit.clamp(0, price, price - off);
}

module.exports = { reduced };
