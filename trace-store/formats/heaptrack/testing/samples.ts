export const HEAPTRACK = `v 10400 3
X ./app
I 1000 5e2934
s 8 /bin/app
s 4 main
s 6 main.c
s a inlined é
s 5 outer
i 4010 1 2 3 7
t 1 0
i 4020 1 4 3 9 5 3 c
t 2 1
a 10 1
+ 0
a 100 2
+ 1
+ 1
R 3
c a
- 1
c 14
# strings: 5
`;

export const SAMPLES = { heaptrack: HEAPTRACK };
