"""How engineers word a table in their languages. The reader lists no word of the last three."""

# ruff: noqa: E501, RUF001
from typing import NamedTuple


class Language(NamedTuple):
    """Alternatives are parted by `|`."""

    page: str
    time: str
    acceleration: str
    velocity: str
    displacement: str
    period: str
    frequency: str
    second: str
    step: str
    rate: str
    count: str
    units: str
    damping: str
    titles: str


def _language(text):
    return Language(*(part.strip() for part in " ".join(text.split()).split(";")))


ENGLISH = _language("""cp1252; Time|time|TIME|t|Elapsed time|RelativeTime;
    Acceleration|Acc|acc|Accel.|a|Ground acceleration|ACCEL|ag; Velocity|Vel|vel;
    Displacement|Disp|disp; Period|T|period|Tn|Spectral period|Natural period|PERIOD|Per;
    Frequency|f|Freq|freq.|Natural frequency; s|sec|seconds|secs;
    dt|DT|Time step|Time Increment|Sampling interval|delta t|time_step|Sample period|Step|Δt;
    Sampling rate|Sample rate|Sampling frequency|fs|SampleRate|Samples per second;
    NPTS|Number of points|Number of samples|No. of data points|Samples|N|Total points|npts;
    Units|Unit|UNITS|Data units; Damping|Damping ratio|damping;
    Imperial Valley 1940|El Centro Array #9|Hill Station north component|Kobe, 1995, KJMA|
    1994 Northridge earthquake|Processed by the survey on 12/03/2019|Record 3 of 7|Mw 6.9|
    Bandpass filtered 0.1 - 25 Hz|Vs30 = 360 m/s|Depth (km): 17.9|Station G|Site class D|
    Epicentral distance: 12.5 km|Origin time 05:46:52|Project 2231, rev. B|Loma Prieta|
    Lat 34.68 Lon 135.18|Significant duration: 8.4 s|Chi-Chi Taiwan TCU052 east west|
    Baseline corrected|Prepared for the design review|Scale factor = 1.0|Elevation (m): 212|
    Pre-event samples: 200|4 pole Butterworth|Instrument period = 0.039 sec|Free field""")
LISTED = [
    _language(text)
    for text in (
        """cp1252; Tiempo|tiempo|t; Aceleración|Acel.|Aceleracion; Velocidad; Desplazamiento;
        Periodo|Período|T; Frecuencia; s|seg; Paso de tiempo|Intervalo de muestreo|dt;
        Tasa de muestreo|Frecuencia de muestreo; Número de muestras|Numero de puntos; Unidades;
        Amortiguamiento; Sismo del Maule 2010|Estación Concepción|Componente norte sur|
        Red Nacional de Acelerógrafos|Profundidad: 35 km""",
        """cp1252; Tempo; Aceleração; Velocidade; Deslocamento; Período; Frequência; s;
        Passo de tempo|Intervalo de tempo; Taxa de amostragem; Número de pontos; Unidade;
        Amortecimento; Sismo dos Açores|Estação de Lisboa""",
        """cp1252; Temps; Accélération; Vitesse; Déplacement; Période; Fréquence; s; Pas de temps;
        Fréquence d'échantillonnage; Nombre de points; Unités|Unité; Amortissement;
        Séisme du Teil|Sol de classe B""",
        """cp1252; Tempo; Accelerazione; Velocità; Spostamento; Periodo; Frequenza; s|sec;
        Passo di campionamento|Passo temporale; Frequenza di campionamento; Numero di punti;
        Unità di misura; Smorzamento; Terremoto dell'Aquila|Stazione di Norcia|Stato limite SLV""",
        """cp1252; Zeit; Beschleunigung; Geschwindigkeit; Verschiebung; Periode|Eigenperiode;
        Frequenz; s; Zeitschritt|Abtastintervall; Abtastrate; Anzahl der Werte; Einheit; Dämpfung;
        Erdbeben Albstadt 1978|Baugrundklasse C""",
        """cp1254; Zaman; İvme|ivme; Hız; Yer değiştirme; Periyot; Frekans; s|sn;
        Zaman adımı|Örnekleme aralığı; Örnekleme frekansı; Veri sayısı; Birim; Sönüm oranı;
        Düzce depremi|Kahramanmaraş 2023|İstasyon 4614""",
        """cp1250; Timp; Acceleraţie; Viteză; Deplasare; Perioada; Frecvenţa; s; Pas de timp;
        Frecvenţa de eşantionare; Număr de puncte; Unităţi; Amortizare; Cutremurul Vrancea 1977""",
        """cp1252; Waktu; Percepatan; Kecepatan; Perpindahan; Periode|Perioda; Frekuensi; detik|s;
        Interval waktu; Frekuensi sampling; Jumlah data; Satuan; Redaman; Gempa Palu 2018""",
        """cp1253; Χρόνος; Επιτάχυνση; Ταχύτητα; Μετατόπιση; Περίοδος|Ιδιοπερίοδος; Συχνότητα; s|sec;
        Χρονικό βήμα; Συχνότητα δειγματοληψίας; Αριθμός σημείων; Μονάδες; Απόσβεση;
        Σεισμός Αθήνας 1999|Σταθμός Σεπόλια""",
        """cp1251; Время; Ускорение; Скорость; Перемещение; Период; Частота; с|сек;
        Шаг по времени|Шаг; Частота дискретизации; Количество точек|Число отсчетов;
        Единицы измерения; Затухание; Спитакское землетрясение|Станция Гукасян""",
        """utf-8; زمان; شتاب; سرعت; جابجایی; پریود|زمان تناوب; فرکانس; s|ثانیه; گام زمانی;
        فرکانس نمونه برداری; تعداد نقاط; واحد; میرایی; زلزله بم|ایستگاه طبس""",
        """cp932; 時間|時刻; 加速度; 速度; 変位; 周期|固有周期; 振動数|周波数; s|秒|sec; 時間刻み|時間間隔;
        サンプリング周波数; データ数; 単位; 減衰定数; 兵庫県南部地震|神戸海洋気象台|告示波 第2種地盤""",
        """gbk; 时间; 加速度; 速度; 位移; 周期; 频率; s|秒; 时间步长|时间间隔; 采样频率|采样率; 数据点数;
        单位; 阻尼比; 汶川地震|卧龙台 东西向""",
        """cp950; 時間; 加速度; 速度; 位移; 週期; 頻率; s|秒; 時間間隔; 取樣率; 資料點數; 單位; 阻尼比;
        集集地震|臺北盆地""",
        """cp949; 시간; 가속도; 속도; 변위; 주기; 진동수|주파수; s|초; 시간 간격; 샘플링 주파수; 데이터 개수;
        단위; 감쇠비; 경주 지진|포항 관측소""",
    )
]
UNLISTED = [
    _language(text)
    for text in (
        "cp1250; Czas; Przyspieszenie; v; d; Okres; Częstotliwość; s; dt; fs; NPTS; ; ; Wstrząs",
        "cp1250; Vrijeme; Ubrzanje; v; d; T; Učestalost; s; dt; fs; NPTS; ; ; Potres u Petrinji",
        "utf-8; समय; त्वरण; v; d; आवर्तकाल; आवृत्ति; s; dt; fs; NPTS; ; ; गोरखा भूकम्प",
    )
]
