const { rate } = require("./rates");

function fee(weight) {
  return weight * rate(weight) + 2;
}

module.exports = { fee };
