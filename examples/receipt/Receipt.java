class Receipt {
    static String receipt(int[] prices, int voucher) {
        int total = 0;
        int dearest = 0;
        for (int price : prices) {
            total += price;
            dearest = Math.max(dearest, price);
        }
        if (prices.length >= 3) {
            total -= Math.min(voucher, dearest);
        }
        return total + " to pay";
    }
}
