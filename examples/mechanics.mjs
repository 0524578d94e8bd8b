import { powerW, torqueAtEfficiencyNm } from 'screwlife/mechanics';

// A ball screw with a lead of 5 mm and an efficiency of 90 % pushes 4 kN at 1,200 rpm.
const torqueNm = torqueAtEfficiencyNm(4000, 0.005, 0.9);
console.log(`${torqueNm.toFixed(2)} Nm, ${powerW(torqueNm, 1200).toFixed(0)} W`);
