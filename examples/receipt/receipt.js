function receipt(prices, voucher) {
  let total = 0;
  let dearest = 0;
  for (const price of prices) {
    total += price;
    dearest = Math.max(dearest, price);
  }
  if (prices.length >= 3) {
    total -= Math.min(voucher, dearest);
  }
  return `${total} to pay`;
}
