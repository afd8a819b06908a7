function mpc = village
% A made-up case with what a reader may stumble on: odd bus numbers, an isolated bus, a branch and a
% generator out of service, no rating, a tap, commas, and each kind of cost.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	10	2	0	0;
	20	3	90	30;	% the reference
	35	1	120	40
	40	1	-5	0;
	99	4	50	0;
];
mpc.gen = [
	10, 0, 0, Inf, -Inf, 1, 100, 1, 150, 0;
	20, 0, 0, Inf, -Inf, 1, 100, 1, 90, 10;
	40, 0, 0, Inf, -Inf, 1, 100, 1, 60, 0;
	35, 0, 0, Inf, -Inf, 1, 100, 0, 500, 0;
];
mpc.branch = [
	10	20	0	0.05	0	80	0	0	0	0	1;
	20	35	0	0.1	0	0	0	0	0.8	0	1;
	35	40	0	0.2	0	70	0	0	0	0	1;
	40	10	0	0.1	0	60	0	0	0	0	1;
	10	35	0	0	0	60	0	0	0	0	0;
	10	99	0	0.1	0	60	0	0	0	0	1];
mpc.gencost = [
	2	0	0	3	0.02	10	100;
	2	0	0	2	30	0;
	1	0	0	3	0	0	20	800	60	2800;
	2	0	0	1	0;
];
mpc.bus_name = {'mill'; 'church'; 'school'; 'farm'; 'island'};
