from .offline import stay_offline as stay_offline
from .views import CurvesView as CurvesView, LatticeView as LatticeView
