"""Invented bodies, written in each published layout."""

import numpy as np

from gtoc8gui.studies.transfer.files.small_bodies.opening import read_small_bodies

CSV = (
    "name,epoch_mjd,a_au,e,i_deg,node_deg,argp_deg,M_deg,H\n"
    "Åland,59200,2.5123456,0.1234567,5.12345,80.12345,73.12345,205.12345,12.5\n"
    "Birch,59200,3.0123456,0.0234567,15.12345,180.12345,3.12345,5.12345,15.5\n"
)
JPL = """\
Num  Name                   Epoch      q           e        i         w        Node          Tp       Ref
------------------------- ------- ----------- ---------- --------- --------- --------- -------------- -----
901P/Alder-Birch            59607  1.31234567 0.61234567   4.12345  21.12345  35.12345 20211102.06630 X 1
901P/Alder-Birch-B          59607  1.31234567 0.61234567   4.12345  21.12345  35.12345 20211103.06630 X 1
   C/-200 A1              -751988  0.51234567 1.00000000  71.00000 261.00000 330.00000 -2000101.00000 X 2
"""  # noqa: E501
SBDB_OLD = """\
id,spkid,full_name,pdes,name,H,diameter,epoch,epoch_mjd,epoch_cal,equinox,e,a,q,i,om,w,ma,tp,tp_cal
a0900001,2900001,"900001 Alder (2031 AB)",900001,Alder,12.5,7.5,2459200.5,59200,20201217.0000000,J2000,.1234567,2.5123456,2.2021797,5.12345,80.12345,73.12345,205.12345,,
bK31A00C,3900002,"       (2031 AC)",2031 AC,,15.5,,2459200.5,59200,20201217.0000000,J2000,.0234567,3.0123456,2.9416859,15.12345,180.12345,3.12345,5.12345,,
"""  # noqa: E501
SBDB_NEW = """\
"full_name","epoch","e","q","i","om","w","tp_cal"
"  901P/Alder-Birch",2459607.5,0.61234567,1.31234567,4.12345,35.12345,21.12345,2021-11-02.0663
"     C/2031 A1 (Alder)",,1.0012,0.838,78.56,157.32,267.96,2031-01-21.6
"""
MPC_HEADER = "AN ORBIT DATABASE\n\nDes'n  H  G  Epoch\n" + "-" * 160 + "\n"


def mpcorb_row(title, a=2.5123456, e=0.1234567, angles=(205.12345, 73.12345, 80.12345, 5.12345)):
    mean, argument, node, tilt = angles
    row = f"K31A00B 12.5   0.15 K20CH {mean:9.5f}  {argument:9.5f}  {node:9.5f}  {tilt:9.5f}  "
    row += f"{e:9.7f} {0.9856076686 / a**1.5:11.8f} {a:11.7f}"
    return f"{row:166}{title:28}20210101\n"


def comet_row(title, epoch="20220128"):
    row = "0901P         2021 11  2.0663  1.312346  0.612346   21.1234   35.1234    4.1234  "
    return f"{row}{epoch:8}  11.0  4.0  {title:57}X 1\n"


MPCORB = MPC_HEADER + mpcorb_row("(900001) Alder") + "\n" + mpcorb_row("     2031 AC", 3.0123456)
COMETS = comet_row("901P/Alder-Birch") + comet_row("P/2031 B2 (Birch)", "")
LAYOUTS = {
    "csv": CSV,
    "jpl": JPL,
    "old": SBDB_OLD,
    "new": SBDB_NEW,
    "mpc": MPCORB,
    "comets": COMETS,
}


def read(folder, content):
    path = folder / "bodies.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_small_bodies(path)


def belt_csv(bodies):
    """Of `SmallBodies`, each called by its row."""
    angles = np.degrees([bodies.inclination_rad, bodies.node_rad, bodies.argument_rad])
    perihelion_mjd = bodies.epoch_mjd - bodies.since_perihelion_days
    table = [bodies.epoch_mjd, bodies.perihelion_au, bodies.eccentricity, *angles, perihelion_mjd]
    rows = (
        f"{k},{','.join(map(repr, x))}\n" for k, x in enumerate(np.transpose(table).tolist(), 1)
    )
    return "id,epoch_mjd,q,e,i,om,w,tp_mjd\n" + "".join(rows)
