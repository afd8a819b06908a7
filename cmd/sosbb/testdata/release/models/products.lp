\ Problem name: gas-2-1
Maximize
 obj: 0 price0 + 0 price1 + 0 fee0 + 0 fee1 + 0 fee2 - 7 output_leader + 0 sales_leader_0 + 0 sales_leader_1
   - 2.8 flow_leader_0 - 1.7 flow_leader_1 - 1.7 flow_leader_2 + 0 output_follower0 + 0 sales_follower0_0
   + 0 sales_follower0_1 + 0 flow_follower0_0 + 0 flow_follower0_1 + 0 flow_follower0_2 + 0 value_follower0_0
   + 0 value_follower0_1 + 0 rent_follower0 + 0 output_follower1 + 0 sales_follower1_0 + 0 sales_follower1_1
   + 0 flow_follower1_0 + 0 flow_follower1_1 + 0 flow_follower1_2 + 0 value_follower1_0 + 0 value_follower1_1
   + 0 rent_follower1 + [ - 0.3 output_leader^2 + 2 price0 * sales_leader_0 + 2 price1 * sales_leader_1
   - 2 fee0 * flow_leader_0 - 2 fee1 * flow_leader_1 - 2 fee2 * flow_leader_2 ] / 2
Subject To
 balance_leader_0: - sales_leader_0 - flow_leader_0 + flow_leader_1 - flow_leader_2 = 0
 balance_leader_1: output_leader - sales_leader_1 + flow_leader_0 - flow_leader_1 + flow_leader_2 = 0
 balance_follower0_0: output_follower0 - sales_follower0_0 - flow_follower0_0 + flow_follower0_1 - flow_follower0_2 = 0
 balance_follower0_1: - sales_follower0_1 + flow_follower0_0 - flow_follower0_1 + flow_follower0_2 = 0
 balance_follower1_0: - sales_follower1_0 - flow_follower1_0 + flow_follower1_1 - flow_follower1_2 = 0
 balance_follower1_1: output_follower1 - sales_follower1_1 + flow_follower1_0 - flow_follower1_1 + flow_follower1_2 = 0
 capacity_leader: output_leader <= 71
 demand0: price0 + 1.2 sales_leader_0 + 1.2 sales_follower0_0 + 1.2 sales_follower1_0 = 57
 demand1: price1 + 1.5 sales_leader_1 + 1.5 sales_follower0_1 + 1.5 sales_follower1_1 = 56
Complements
 capacity_follower0: rent_follower0 >= 0 perp - output_follower0 + 102 >= 0
 produce_follower0: output_follower0 >= 0 perp 0.4 output_follower0 - value_follower0_0 + rent_follower0
   + 12 >= 0
 sell_follower0_0: sales_follower0_0 >= 0 perp - price0 + 1.2 sales_follower0_0 + value_follower0_0 >= 0
 sell_follower0_1: sales_follower0_1 >= 0 perp - price1 + 1.5 sales_follower0_1 + value_follower0_1 >= 0
 ship_follower0_0: flow_follower0_0 >= 0 perp fee0 + value_follower0_0 - value_follower0_1 + 2.8 >= 0
 ship_follower0_1: flow_follower0_1 >= 0 perp fee1 - value_follower0_0 + value_follower0_1 + 1.7 >= 0
 ship_follower0_2: flow_follower0_2 >= 0 perp fee2 + value_follower0_0 - value_follower0_1 + 1.7 >= 0
 capacity_follower1: rent_follower1 >= 0 perp - output_follower1 + 91 >= 0
 produce_follower1: output_follower1 >= 0 perp 0.3 output_follower1 - value_follower1_1 + rent_follower1
   + 8 >= 0
 sell_follower1_0: sales_follower1_0 >= 0 perp - price0 + 1.2 sales_follower1_0 + value_follower1_0 >= 0
 sell_follower1_1: sales_follower1_1 >= 0 perp - price1 + 1.5 sales_follower1_1 + value_follower1_1 >= 0
 ship_follower1_0: flow_follower1_0 >= 0 perp fee0 + value_follower1_0 - value_follower1_1 + 2.8 >= 0
 ship_follower1_1: flow_follower1_1 >= 0 perp fee1 - value_follower1_0 + value_follower1_1 + 1.7 >= 0
 ship_follower1_2: flow_follower1_2 >= 0 perp fee2 + value_follower1_0 - value_follower1_1 + 1.7 >= 0
 congestion0: fee0 >= 0 perp - flow_leader_0 - flow_follower0_0 - flow_follower1_0 + 34 >= 0
 congestion1: fee1 >= 0 perp - flow_leader_1 - flow_follower0_1 - flow_follower1_1 + 38 >= 0
 congestion2: fee2 >= 0 perp - flow_leader_2 - flow_follower0_2 - flow_follower1_2 + 49 >= 0
Bounds
 price0 free
 price1 free
 0 <= fee0 <= 80
 0 <= fee1 <= 80
 0 <= fee2 <= 80
 value_follower0_0 free
 value_follower0_1 free
 value_follower1_0 free
 value_follower1_1 free
End
